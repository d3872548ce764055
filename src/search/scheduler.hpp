#pragma once

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <condition_variable>
#include <deque>

#include "search/worker.hpp"

namespace musper::search {

/// Decides which of a process's threads does which piece: the oldest round first, and within it the pieces
/// that are expected to take longest. No result depends on that.
class Scheduler {
 public:
  /// It is called on the thread that did the piece.
  using Deliver = std::function<void(Report)>;

  /// On the threads of the current TBB arena. The thread that makes it is one of them, and does pieces only
  /// within `work_until`, and only if it `takes_part`.
  Scheduler(Worker& worker, bool takes_part, Deliver deliver);
  Scheduler(const Scheduler&) = delete;
  ~Scheduler() { finish(); }

  /// Abandons the pieces that are left, and waits for the other threads.
  void finish();

  /// For the thread that made it. Returns once `is_done`, which is asked after each `wake`. Between pieces,
  /// and while there are none, it calls `meanwhile` now and then.
  void work_until(const std::function<bool()>& is_done, const std::function<void()>& meanwhile);

  // Any thread may call the rest.

  void wake();
  void post(std::vector<Piece> pieces);
  /// Once the turns that have been posted are over.
  void close(size_t loop);

  /// Keeps the threads at work to the number that the user asked for, though the anytime search has a thread
  /// of its own: while this lives, one piece fewer may run, but always one.
  class Loan {
   public:
    explicit Loan(Scheduler& lender);
    Loan(const Loan&) = delete;
    ~Loan();

   private:
    Scheduler& lender_;
  };

 private:
  /// The turns of one loop.
  struct Lane {
    /// Behind the one that is ready or running, if it is `busy`.
    std::deque<Piece> waiting;
    bool busy = false;
    bool closed = false;
    /// Of its last turn. The first builds the formula, and may be the longest.
    double seconds = 1;
  };

  // The lock is held for these.
  [[nodiscard]] bool may_start() const;
  void make_ready(Piece piece, double seconds);
  void run_next(std::unique_lock<std::mutex>& lock);
  /// Returns whether the loop is now to be closed.
  bool end_turn(size_t loop, double seconds);
  void recruit(size_t spared = 0);

  Worker& worker_;
  bool takes_part_;
  /// How many do pieces.
  size_t threads_;
  Deliver deliver_;
  tbb::task_arena arena_{tbb::task_arena::attach()};
  tbb::task_group helping_;

  std::mutex access_;
  std::condition_variable changed_;
  /// By round, and then by the negated seconds that they should take.
  std::multimap<std::pair<uint64_t, double>, Piece> ready_;
  std::map<size_t, Lane> lanes_;
  size_t running_ = 0;
  size_t lent_ = 0;
  /// TBB's tasks that do pieces for as long as there are any, and those of them that have yet to start.
  size_t helpers_ = 0;
  size_t coming_ = 0;
};

}  // namespace musper::search
