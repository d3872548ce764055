#include "io/interrupts.hpp"

#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>

namespace musper::io {
namespace {

/// Tells the watching thread to end.
constexpr int farewell = SIGUSR2;

sigset_t watched() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : {SIGINT, SIGTERM, farewell}) sigaddset(&set, signal);
  return set;
}

}  // namespace

Interrupts::Interrupts(double timeout_seconds) {
  const sigset_t set = watched();
  pthread_sigmask(SIG_BLOCK, &set, nullptr);
  thread_ = std::thread([this, timeout_seconds] { watch(timeout_seconds); });
}

Interrupts::~Interrupts() {
  pthread_kill(thread_.native_handle(), farewell);
  thread_.join();
}

void Interrupts::watch(double timeout_seconds) {
  using Clock = std::chrono::steady_clock;
  constexpr double patience_seconds = 1;
  constexpr int killed_by = 128;
  const sigset_t set = watched();
  Clock::time_point since = Clock::now();
  const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - since).count(); };
  for (;;) {
    const double wait =
        either_.stop_requested() ? 3600 : std::clamp(timeout_seconds - elapsed(), 0.0, 3600.0);
    const timespec span{static_cast<time_t>(wait), static_cast<long>((wait - std::floor(wait)) * 1e9)};
    const int signal = sigtimedwait(&set, nullptr, &span);
    if (signal == farewell) return;
    if (signal > 0 && signalled_.stop_requested() && elapsed() > patience_seconds)
      std::_Exit(killed_by + signal);
    if (signal > 0 && signalled_.request_stop()) since = Clock::now();
    if (signal > 0 || elapsed() >= timeout_seconds) either_.request_stop();
  }
}

}  // namespace musper::io
