#include "search/executor.hpp"

#include <numeric>

namespace musper::search {

Executor::Executor(Worker& worker, std::vector<size_t> threads)
    : worker_(worker),
      threads_(std::move(threads)),
      scheduler_(worker, !only_leads_, [this](Report report) { deliver(std::move(report)); }) {
  if (only_leads_) --threads_[0];
}

size_t Executor::width() const { return std::reduce(threads_.begin(), threads_.end()); }

void Executor::submit(Round round) {
  for (size_t at = 0; at < round.pieces.size(); ++at) {
    round.pieces[at].ticket = {submitted_, at};
    round.pieces[at].known = round.known;
  }
  {
    const std::lock_guard lock(access_);
    awaited_.emplace(submitted_, Awaited{std::vector<Report>(round.pieces.size()), round.pieces.size()});
  }
  dispatch(std::move(round));
  ++submitted_;
}

void Executor::deliver(Report report) {
  {
    const std::lock_guard lock(access_);
    Awaited& round = awaited_.at(report.ticket.round);
    round.reports.at(report.ticket.position) = std::move(report);
    if (--round.missing > 0) return;
  }
  scheduler_.wake();
}

std::vector<Report> Executor::take(const std::function<void()>& meanwhile) {
  const auto is_complete = [&] {
    const std::lock_guard lock(access_);
    return awaited_.at(taken_).missing == 0;
  };
  scheduler_.work_until(is_complete, meanwhile);
  const std::lock_guard lock(access_);
  return std::move(awaited_.extract(taken_++).mapped().reports);
}

void Executor::abandon() {
  worker_.abandon();
  while (rounds_under_way() > 0) take([] {});
}

}  // namespace musper::search
