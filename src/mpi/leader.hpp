#pragma once

#include "mpi/link.hpp"
#include "search/executor.hpp"

namespace musper::mpi {

/// On rank 0: lends each search the other ranks, for as long as it lives.
class Leader : public search::Cluster {
 public:
  explicit Leader(Link& link) : link_(link) {}
  /// Ends the job if some rank does not answer.
  ~Leader() override;

  /// A problem without a copy of its task stays on this rank.
  std::unique_ptr<search::Executor> executor_for(search::Worker& worker) override;
  /// How many pieces the other ranks have done.
  [[nodiscard]] uint64_t done_elsewhere() const { return done_elsewhere_; }

 private:
  Link& link_;
  /// The one that the others have.
  std::shared_ptr<const TaskCopy> task_;
  uint64_t searches_ = 0;
  std::atomic<uint64_t> done_elsewhere_ = 0;
};

}  // namespace musper::mpi
