#pragma once

#include "encode/generator.hpp"
#include "family/family.hpp"
#include "search/constraint_store.hpp"

namespace musper::search {

/// The paper's Algorithm 1 for one job, with a generator of its own. Loops run side by side, a turn at a
/// time.
class Loop {
 public:
  Loop(prune::Job job, size_t number) : job_(std::move(job)), number_(number) {}

  /// Catches up with the store, and then examines a number of hypotheses that grows with the loop's age.
  void run(const prune::Context& context, const ConstraintStore& store, family::Findings& findings);

  /// Whether the generator of an exhausted loop has the longer rules of this job too.
  [[nodiscard]] bool can_resume(const prune::Job& job) const {
    return generator_ && job.shape[0].body <= generator_->longest();
  }
  /// Goes on with those, keeping what the solver has learned.
  void resume(prune::Job job);

  [[nodiscard]] const prune::Job& job() const { return job_; }
  [[nodiscard]] size_t number() const { return number_; }
  /// The solver has proved that no hypothesis is left.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  /// And that no longer rule would bring a new stem.
  [[nodiscard]] bool final() const { return final_; }

 private:
  /// False if that shows the job to be empty.
  bool catch_up(const prune::Context& context, const ConstraintStore& store, Seconds& seconds);
  std::optional<Program> generate(Statistics& statistics);
  void constrain(std::span<const prune::Constraint> constraints, Seconds& seconds);

  prune::Job job_;
  size_t number_;
  std::unique_ptr<encode::Generator> generator_;
  size_t constraints_read_ = 0;
  size_t examined_ = 0;
  uint64_t calls_counted_ = 0;
  bool exhausted_ = false;
  bool final_ = false;
};

}  // namespace musper::search
