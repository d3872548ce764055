#pragma once

#include <atomic>
#include <stop_token>
#include <thread>

namespace musper::io {

/// Turns Ctrl-C, SIGTERM and SIGHUP into a stop token. Make it before any other thread, so that all of them
/// leave these signals to it. A further signal, once the first has had time to work, ends the process.
class Interrupts {
 public:
  explicit Interrupts(double timeout_seconds);
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  ~Interrupts();

  [[nodiscard]] std::stop_token on_signal() const { return signalled_.get_token(); }
  [[nodiscard]] std::stop_token on_signal_or_timeout() const { return either_.get_token(); }

 private:
  void watch(double timeout_seconds);

  std::stop_source signalled_;
  std::stop_source either_;
  std::atomic<bool> ending_ = false;
  std::thread thread_;
};

}  // namespace musper::io
