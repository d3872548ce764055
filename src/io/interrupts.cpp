#include "io/interrupts.hpp"

#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>

#include "logic/stopwatch.hpp"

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
  constexpr double patience_seconds = 1;
  constexpr int killed_by = 128;
  const sigset_t set = watched();
  Stopwatch since;
  for (;;) {
    const double wait =
        either_.stop_requested() ? 3600 : std::clamp(timeout_seconds - since.seconds(), 0.0, 3600.0);
    const timespec span{static_cast<time_t>(wait), static_cast<long>((wait - std::floor(wait)) * 1e9)};
    const int signal = sigtimedwait(&set, nullptr, &span);
    if (signal == farewell) return;
    if (signal > 0 && signalled_.stop_requested() && since.seconds() > patience_seconds)
      std::_Exit(killed_by + signal);
    if (signal > 0 && signalled_.request_stop()) since = {};
    if (signal > 0 || since.seconds() >= timeout_seconds) either_.request_stop();
  }
}

}  // namespace musper::io
