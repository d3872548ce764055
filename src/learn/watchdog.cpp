#include "learn/watchdog.hpp"

#include <unistd.h>

#include <algorithm>
#include <condition_variable>

#include "logic/memory.hpp"

namespace musper::learning {
namespace {

using Clock = std::chrono::steady_clock;

Clock::time_point after(double seconds) {
  constexpr double decades = 1e9;
  return Clock::now() + std::chrono::duration_cast<Clock::duration>(
                            std::chrono::duration<double>(std::min(seconds, decades)));
}

}  // namespace

Watchdog::Watchdog(double seconds, uint64_t memory_limit, const std::stop_token& caller,
                   std::shared_ptr<prolog::SwiplProcess> swipl)
    : deadline_(after(seconds)),
      memory_limit_(memory_limit != 0 ? memory_limit : available_bytes() / 5 * 4),
      swipl_(std::move(swipl)),
      on_caller_(caller, [this] { fire(Status::interrupted); }),
      thread_([this](const std::stop_token& retired) { watch(retired); }) {
  if (seconds <= 0) fire(Status::timeout);
}

void Watchdog::fire(Status reason) {
  Status unset = Status::optimal;
  reason_.compare_exchange_strong(unset, reason);
  source_.request_stop();
}

void Watchdog::watch(const std::stop_token& retired) {
  constexpr auto interval = std::chrono::milliseconds(20);
  std::mutex unshared;
  std::unique_lock lock(unshared);
  std::condition_variable_any sleep;
  // Each warning comes halfway between the last one and the limit.
  uint64_t warn_at = memory_limit_ / 4 * 3;
  while (!retired.stop_requested() && !source_.stop_requested()) {
    sleep.wait_until(lock, retired, std::min(deadline_, Clock::now() + interval), [] { return false; });
    if (retired.stop_requested()) return;
    if (Clock::now() >= deadline_) fire(Status::timeout);
    const uint64_t used = resident_bytes(getpid()) + (swipl_ ? resident_bytes(swipl_->child()) : 0);
    if (used > memory_limit_) fire(Status::memory);
    if (used > warn_at) {
      warn_at += (memory_limit_ - warn_at) / 2;
      memory_warning_ = true;
    }
  }
}

}  // namespace musper::learning
