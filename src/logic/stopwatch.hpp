#pragma once

#include <chrono>

namespace musper {

/// Wall time since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Adds the time of its own life to a sum, as in `const Timing timing(seconds.test);`
class Timing {
 public:
  explicit Timing(double& sum) : sum_(sum) {}
  Timing(const Timing&) = delete;
  ~Timing() { sum_ += watch_.seconds(); }

 private:
  double& sum_;
  Stopwatch watch_;
};

}  // namespace musper
