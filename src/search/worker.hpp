#pragma once

#include <mutex>

#include "search/loop.hpp"
#include "search/regions.hpp"
#include "search/watchdog.hpp"

namespace musper::search {

/// What one process keeps to do the pieces of a search: its loops, and what its threads remember.
class Worker {
 public:
  /// For the threads of the current TBB arena.
  Worker(const eval::Problem& problem, LearnOptions options, prune::Tally& tally, Watchdog& watchdog);

  /// While no piece is running.
  void begin(const Setup& setup);

  // Any thread may call the rest.

  /// A loop's turns must come in order, and one at a time. A piece that is cancelled just ends, with what it
  /// has found.
  Report run(Piece piece);
  /// After its last turn.
  void close(size_t loop);
  /// Until the next pass begins, pieces end as soon as they can, and their reports prove nothing.
  void abandon() { abandoned_ = true; }
  prune::Context context_for(const prune::Job& job, const prune::Bounds& bounds);

  [[nodiscard]] const eval::Problem& problem() const { return problem_; }
  [[nodiscard]] const LearnOptions& options() const { return options_; }
  [[nodiscard]] size_t threads() const { return threads_; }
  [[nodiscard]] prune::Tally& tally() const { return tally_; }
  musp::Checker& checker() { return checker_; }
  Regions& regions() { return regions_; }

 private:
  struct Kept {
    Loop loop;
    /// A turn has thrown, and may have left the solver in any state.
    bool broken = false;
  };

  void work_on(Piece& piece, Report& report);
  Kept& kept(size_t loop);
  /// Whether this turn or an earlier one of its round has an answer.
  bool is_answered(Report& report);

  const eval::Problem& problem_;
  LearnOptions options_;
  prune::Tally& tally_;
  Watchdog& watchdog_;
  size_t threads_;
  musp::Checker checker_{problem_, options_.stop};
  Regions regions_{problem_, options_.stop};
  prune::Caches caches_;
  std::atomic<bool> abandoned_ = false;
  std::mutex access_;
  std::map<size_t, Kept> loops_;
  /// The first turn of the pass that has an answer.
  std::optional<Ticket> answered_;
};

}  // namespace musper::search
