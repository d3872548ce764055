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

  /// Catches up with the store, and then examines up to `turn` hypotheses.
  /// Of its `share` of bytes, half is for the constraints that it inherits, and half for its own.
  void run(const prune::Context& context, const ConstraintStore& store, size_t share, size_t turn,
           family::Findings& findings);

  [[nodiscard]] bool outgrows(size_t share) const { return own_bytes_ > share / 2; }
  /// Whether it has done more work than a second generator would need to catch up, by so many hypotheses.
  [[nodiscard]] bool is_worth_sharing(size_t margin) const;
  /// Keeps one half of its cube, and gives the job for the other. Nothing if it has seen too little.
  std::optional<prune::Job> split();

  /// Whether the generator of an exhausted loop has the longer rules of this job too.
  [[nodiscard]] bool can_resume(const prune::Job& job) const {
    return generator_ && job.shape[0].body <= generator_->longest();
  }
  /// Goes on with those, keeping what the solver has learned.
  void resume(prune::Job job);
  void drop_solver() { generator_.reset(); }

  [[nodiscard]] const prune::Job& job() const { return job_; }
  /// For its next turn. Only the order in which the tasks of a round start may depend on it.
  [[nodiscard]] double expected_seconds() const { return last_turn_seconds_; }
  [[nodiscard]] size_t examined() const { return examined_; }
  [[nodiscard]] size_t number() const { return number_; }
  /// The solver has proved that no hypothesis is left.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  /// And that no longer rule would bring a new stem.
  [[nodiscard]] bool final() const { return final_; }

 private:
  /// False if that shows the job to be empty.
  bool catch_up(const prune::Context& context, const ConstraintStore& store, size_t share, Seconds& seconds);
  std::optional<Program> generate(const prune::Context& context, Statistics& statistics);
  void constrain(const prune::Context& context, std::span<const prune::Constraint> constraints,
                 Seconds& seconds);

  prune::Job job_;
  size_t number_;
  std::unique_ptr<encode::Generator> generator_;
  encode::Splitter splitter_;
  size_t constraints_read_ = 0;
  size_t inherited_bytes_ = 0;
  size_t own_bytes_ = 0;
  size_t examined_ = 0;
  uint64_t calls_counted_ = 0;
  /// The first turn builds the formula, and may be the longest.
  double last_turn_seconds_ = 1;
  bool exhausted_ = false;
  bool final_ = false;
};

}  // namespace musper::search
