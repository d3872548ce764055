#include "search/scheduler.hpp"

#include <utility>

#include "logic/stopwatch.hpp"
#include "logic/tuning.hpp"

namespace musper::search {

Scheduler::Scheduler(Worker& worker, bool takes_part, Deliver deliver)
    : worker_(worker),
      takes_part_(takes_part),
      threads_(worker.threads() - (takes_part ? 0 : 1)),
      deliver_(std::move(deliver)) {}

void Scheduler::finish() {
  worker_.abandon();
  helping_.wait();
}

bool Scheduler::may_start() const {
  return !ready_.empty() && (running_ == 0 || running_ + lent_ < threads_);
}

void Scheduler::make_ready(Piece piece, double seconds) {
  ready_.emplace(std::pair(piece.ticket.round, -seconds), std::move(piece));
}

void Scheduler::recruit(size_t spared) {
  for (; helpers_ + 1 < worker_.threads() && coming_ + spared < ready_.size() && may_start();
       ++helpers_, ++coming_) {
    arena_.enqueue(helping_.defer([this] {
      std::unique_lock lock(access_);
      --coming_;
      while (may_start()) run_next(lock);
      --helpers_;
    }));
  }
}

void Scheduler::post(std::vector<Piece> pieces) {
  const double seconds_per_solution = 1e-8 * static_cast<double>(worker_.problem().positives.size());
  const std::lock_guard lock(access_);
  for (Piece& piece : pieces) {
    if (const auto* const family = std::get_if<family::Family>(&piece.work)) {
      const double seconds = seconds_per_solution * family->rank.solutions;
      make_ready(std::move(piece), seconds);
    } else if (Lane& lane = lanes_[std::get<Turn>(piece.work).loop.number]; std::exchange(lane.busy, true)) {
      lane.waiting.push_back(std::move(piece));
    } else {
      make_ready(std::move(piece), lane.seconds);
    }
  }
  // The first piece is for the thread that waits anyway. Its caches are warm, and it need not be woken.
  recruit(takes_part_ && running_ == 0 ? 1 : 0);
  changed_.notify_one();
}

void Scheduler::close(size_t loop) {
  {
    const std::lock_guard lock(access_);
    Lane& lane = lanes_[loop];
    lane.closed = true;
    if (lane.busy) return;
    lanes_.erase(loop);
  }
  worker_.close(loop);
}

bool Scheduler::end_turn(size_t loop, double seconds) {
  Lane& lane = lanes_.at(loop);
  lane.seconds = seconds;
  lane.busy = !lane.waiting.empty();
  if (!lane.busy) return lane.closed && lanes_.erase(loop) > 0;
  make_ready(std::move(lane.waiting.front()), seconds);
  lane.waiting.pop_front();
  return false;
}

void Scheduler::run_next(std::unique_lock<std::mutex>& lock) {
  Piece piece = std::move(ready_.extract(ready_.begin()).mapped());
  ++running_;
  recruit();
  lock.unlock();
  const Stopwatch watch;
  Report report = worker_.run(std::move(piece));
  lock.lock();
  --running_;
  const std::optional<size_t> loop = report.loop;
  const bool closes = loop && end_turn(*loop, watch.seconds());
  lock.unlock();
  deliver_(std::move(report));
  if (closes) worker_.close(*loop);
  lock.lock();
}

void Scheduler::wake() {
  const std::lock_guard lock(access_);
  changed_.notify_one();
}

void Scheduler::work_until(const std::function<bool()>& is_done, const std::function<void()>& meanwhile) {
  Stopwatch since_call;
  std::unique_lock lock(access_);
  while (!is_done()) {
    if (since_call.seconds() >= tuning::report_seconds) {
      recruit();
      lock.unlock();
      meanwhile();
      since_call = {};
      lock.lock();
    } else if (takes_part_ && may_start()) {
      run_next(lock);
    } else {
      changed_.wait_for(lock, std::chrono::duration<double>(tuning::report_seconds));
    }
  }
  recruit();
}

Scheduler::Loan::Loan(Scheduler& lender) : lender_(lender) {
  const std::lock_guard lock(lender_.access_);
  ++lender_.lent_;
}

Scheduler::Loan::~Loan() {
  const std::lock_guard lock(lender_.access_);
  --lender_.lent_;
  lender_.recruit();
  lender_.changed_.notify_one();
}

}  // namespace musper::search
