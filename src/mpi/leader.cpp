#include "mpi/leader.hpp"

#include <iostream>

#include "mpi/messages.hpp"
#include "mpi/rank_executor.hpp"

namespace musper::mpi {

std::unique_ptr<search::Executor> Leader::executor_for(search::Worker& worker) {
  const std::shared_ptr<const TaskCopy>& task = worker.problem().copy;
  if (!task || link_.ranks() == 1 || worker.options().stop.stop_requested())
    return std::make_unique<search::Executor>(worker);
  if (task != task_) link_.broadcast(Tag::task, pack(*task));
  task_ = task;
  link_.broadcast(Tag::opening, pack(SearchOpening(++searches_, worker)));
  return std::make_unique<RankExecutor>(worker, link_, searches_, done_elsewhere_);
}

Leader::~Leader() {
  link_.broadcast(Tag::farewell);
  const search::Watchdog patience(tuning::farewell_seconds, UINT64_MAX, {});
  for (size_t left = link_.ranks() - 1; left > 0;) {
    const std::optional<Message> message = link_.receive(patience.token());
    if (!message) {
      std::cerr << "error: some rank does not answer\n";
      Link::abort(1);
    }
    left -= message->tag == Tag::farewell ? 1 : 0;
  }
}

}  // namespace musper::mpi
