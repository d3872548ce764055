#include "search/watchdog.hpp"

#include <unistd.h>

#include <algorithm>
#include <condition_variable>

#include "logic/machine_limits.hpp"
#include "logic/tuning.hpp"

namespace musper::search {

Watchdog::Watchdog(double seconds, uint64_t memory_limit, const std::stop_token& caller,
                   std::shared_ptr<prolog::SwiplProcess> swipl)
    : seconds_(seconds),
      memory_limit_(memory_limit),
      swipl_(std::move(swipl)),
      on_caller_(caller, [this] { fire(Status::interrupted); }),
      thread_([this](const std::stop_token& retired) { watch(retired); }) {
  if (seconds <= 0) fire(Status::timeout);
}

uint64_t Watchdog::memory_limit() {
  if (memory_limit_ == 0) memory_limit_ = available_bytes() / 5 * 4;
  return memory_limit_;
}

void Watchdog::fire(Status reason) {
  Status unset = Status::optimal;
  reason_.compare_exchange_strong(unset, reason);
  source_.request_stop();
}

void Watchdog::watch(const std::stop_token& retired) {
  std::mutex unshared;
  std::unique_lock lock(unshared);
  std::condition_variable_any sleep;
  // The first warning comes at three quarters of the limit, and each later one halfway between the last and
  // that.
  unsigned warnings = 0;
  while (!retired.stop_requested() && !source_.stop_requested()) {
    const std::chrono::duration<double> pause(std::min(tuning::watch_seconds, seconds_ - watch_.seconds()));
    sleep.wait_for(lock, retired, pause, [] { return false; });
    if (retired.stop_requested()) return;
    if (watch_.seconds() >= seconds_) fire(Status::timeout);
    const uint64_t used = resident_bytes(getpid()) + (swipl_ ? resident_bytes(swipl_->child()) : 0);
    const uint64_t limit = memory_limit();
    if (used > limit) fire(Status::memory);
    if (used > limit - (limit / 4 >> warnings)) {
      warnings = std::min(warnings + 1, 63U);
      memory_warning_ = true;
    }
  }
}

}  // namespace musper::search
