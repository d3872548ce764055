#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <thread>

#include "logic/stopwatch.hpp"
#include "musper/result.hpp"
#include "prolog/swipl_process.hpp"

namespace musper::search {

/// Fires a stop token at a deadline, at a memory limit, or when the caller's own token fires.
class Watchdog {
 public:
  /// A `memory_limit` of 0 means most of the machine's memory. What `swipl` holds counts too.
  Watchdog(double seconds, uint64_t memory_limit, const std::stop_token& caller,
           std::shared_ptr<prolog::SwiplProcess> swipl = {});

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }
  /// The machine is asked only now, so a short watch spares that.
  uint64_t memory_limit();
  /// Why the token fired.
  [[nodiscard]] Status reason() const { return reason_; }
  /// Whether memory has run short since the last call, so that caches should go.
  bool take_memory_warning() { return memory_warning_.exchange(false); }

 private:
  void watch(const std::stop_token& retired);
  void fire(Status reason);

  std::stop_source source_;
  std::atomic<Status> reason_ = Status::optimal;
  std::atomic<bool> memory_warning_ = false;
  Stopwatch watch_;
  double seconds_;
  std::atomic<uint64_t> memory_limit_;
  std::shared_ptr<prolog::SwiplProcess> swipl_;
  std::stop_callback<std::function<void()>> on_caller_;
  std::jthread thread_;
};

}  // namespace musper::search
