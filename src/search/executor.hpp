#pragma once

#include "search/roster.hpp"
#include "search/round.hpp"
#include "search/seats.hpp"

namespace musper::search {

/// Runs rounds on the threads of the current TBB arena.
class Executor {
 public:
  /// What the work of a round reads, none of which changes until it ends.
  struct Known {
    /// Called before the work starts, on the calling thread.
    std::function<prune::Context(const prune::Job&)> context_for;
    std::function<const family::KnownStems&(prune::Role)> stems_for;
    const ConstraintStore& store;
  };

  Executor();

  /// Work that is cancelled just ends, with what it has found. A round can take minutes, so now and then the
  /// calling thread runs `meanwhile`.
  std::vector<family::Findings> run(Round& round, Roster& roster, const Known& known,
                                    const std::function<void()>& meanwhile);

  [[nodiscard]] size_t threads() const { return threads_; }
  Seats& seats() { return seats_; }

 private:
  size_t threads_;
  Seats seats_;
};

}  // namespace musper::search
