#pragma once

#include <functional>
#include "encode/generator.hpp"
#include "family/program_families.hpp"
#include "search/round.hpp"

namespace musper::search {

/// The paper's Algorithm 1 for one job, with a generator of its own. Loops run side by side, a turn at a
/// time.
class Loop {
 public:
  /// Catches up with the constraints, and then takes the turn, or as much of it as comes before it
  /// `is_needless`. Of its share of bytes, half is for the constraints that it inherits, and half for its
  /// own. If the job's cube has more answers than at the last turn, another loop has taken over the rest.
  LoopState run(const prune::Context& context, const ConstraintStore::View& constraints, const Turn& turn,
                const std::function<bool()>& is_needless, family::Findings& findings);

 private:
  void narrow_to(const encode::Cube& cube);
  void count_steps(prune::Findings& findings);
  /// False if that shows the job to be empty.
  bool catch_up(const prune::Context& context, const ConstraintStore::View& constraints, const Turn& turn,
                Seconds& seconds);
  [[nodiscard]] LoopState state(const prune::Context& context, size_t share) const;
  std::optional<Program> generate(const prune::Context& context, prune::Findings& findings);
  void constrain(const prune::Context& context, std::span<const prune::Constraint> constraints,
                 Seconds& seconds);

  encode::Cube cube_;
  std::unique_ptr<encode::Generator> generator_;
  encode::Splitter splitter_;
  family::ProgramFamilies families_;
  size_t constraints_read_ = 0;
  size_t inherited_bytes_ = 0;
  size_t own_bytes_ = 0;
  size_t examined_ = 0;
  uint64_t calls_counted_ = 0;
  uint64_t steps_counted_ = 0;
  uint64_t steps_per_hypothesis_ = 0;
  /// Those since it was made or last split.
  uint64_t unshared_steps_ = 0;
  bool exhausted_ = false;
  bool final_ = false;
};

}  // namespace musper::search
