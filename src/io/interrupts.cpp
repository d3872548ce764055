#include "io/interrupts.hpp"

#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>

#include "logic/stopwatch.hpp"

namespace musper::io {
namespace {

/// Wakes the watching thread, so that it sees whether it is to end.
constexpr int nudge = SIGUSR2;

sigset_t watched() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : {SIGINT, SIGTERM, nudge}) sigaddset(&set, signal);
  // Under nohup a hang-up is ignored, and a blocked signal would be delivered all the same.
  if (struct sigaction action{}; sigaction(SIGHUP, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
    sigaddset(&set, SIGHUP);
  return set;
}

}  // namespace

Interrupts::Interrupts(double timeout_seconds) {
  const sigset_t set = watched();
  pthread_sigmask(SIG_BLOCK, &set, nullptr);
  thread_ = std::thread([this, timeout_seconds] { watch(timeout_seconds); });
}

Interrupts::~Interrupts() {
  ending_ = true;
  pthread_kill(thread_.native_handle(), nudge);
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
    if (ending_) return;
    if (signal == nudge) continue;
    if (signal > 0 && signalled_.stop_requested() && since.seconds() > patience_seconds)
      std::_Exit(killed_by + signal);
    if (signal > 0 && signalled_.request_stop()) since = {};
    if (signal > 0 || since.seconds() >= timeout_seconds) either_.request_stop();
  }
}

}  // namespace musper::io
