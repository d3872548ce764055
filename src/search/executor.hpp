#pragma once

#include "logic/tuning.hpp"
#include "search/scheduler.hpp"

namespace musper::search {

/// Has the rounds done, several at a time, and gives back their reports in the order in which they were
/// planned. This one uses the threads of its own process, and src/mpi derives one that uses other ranks too.
class Executor {
 public:
  explicit Executor(Worker& worker) : Executor(worker, {worker.threads()}) {}
  Executor(const Executor&) = delete;
  virtual ~Executor() = default;

  /// While no round is under way.
  virtual void begin(const Setup& setup) { worker_.begin(setup); }
  void submit(Round round);
  /// Waits for the oldest round, and does pieces while it waits. A round can take minutes, so now and then
  /// it calls `meanwhile`.
  virtual std::vector<Report> take(const std::function<void()>& meanwhile);
  /// Ends the rounds that are under way as soon as it can, and drops their reports.
  virtual void abandon();
  /// After the turns that have been submitted.
  virtual void close(LoopName loop) { scheduler_.close(loop.number); }

  [[nodiscard]] size_t rounds_under_way() const { return submitted_ - taken_; }
  /// By rank, the threads that do pieces; and their sum.
  [[nodiscard]] const std::vector<size_t>& threads() const { return threads_; }
  [[nodiscard]] size_t width() const;
  Scheduler& scheduler() { return scheduler_; }

 protected:
  /// With the threads of each rank.
  Executor(Worker& worker, std::vector<size_t> threads);

  /// Sees to it that a report is delivered for each piece.
  virtual void dispatch(Round round) { scheduler_.post(std::move(round.pieces)); }
  /// On any thread.
  virtual void deliver(Report report);
  Worker& worker() { return worker_; }

 private:
  struct Awaited {
    std::vector<Report> reports;
    size_t missing = 0;
  };

  Worker& worker_;
  uint64_t submitted_ = 0;
  uint64_t taken_ = 0;
  std::mutex access_;
  std::map<uint64_t, Awaited> awaited_;
  std::vector<size_t> threads_;
  /// Among many threads, the explorer's own would hold up all the others while it did a piece.
  bool only_leads_ = width() >= tuning::threads_for_a_leader;
  Scheduler scheduler_;
};

/// Other processes, which lend their threads to a search.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  virtual ~Cluster() = default;

  /// For one search at a time.
  virtual std::unique_ptr<Executor> executor_for(Worker& worker) = 0;
};

}  // namespace musper::search
