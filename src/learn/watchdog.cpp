#include "learn/watchdog.hpp"

#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <fstream>

namespace musper::learning {
namespace {

using Clock = std::chrono::steady_clock;

uint64_t page_bytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

uint64_t resident_bytes() {
  uint64_t mapped = 0;
  uint64_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * page_bytes();
}

/// Of the machine, or of the container if that has less.
uint64_t most_of_memory() {
  uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (uint64_t limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes / 5 * 4;
}

Clock::time_point after(double seconds) {
  constexpr double decades = 1e9;
  return Clock::now() + std::chrono::duration_cast<Clock::duration>(
                            std::chrono::duration<double>(std::min(seconds, decades)));
}

}  // namespace

Watchdog::Watchdog(double seconds, uint64_t memory_limit, const std::stop_token& caller)
    : deadline_(after(seconds)),
      memory_limit_(memory_limit != 0 ? memory_limit : most_of_memory()),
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
    const uint64_t used = resident_bytes();
    if (used > memory_limit_) fire(Status::memory);
    if (used > warn_at) {
      warn_at += (memory_limit_ - warn_at) / 2;
      memory_warning_ = true;
    }
  }
}

}  // namespace musper::learning
