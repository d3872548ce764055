#include "io/checkpoints.hpp"

#include <utility>

namespace musper::io {

void Checkpoints::post(const Result& result) {
  const std::lock_guard lock(access_);
  unwritten_ = result;
  posted_.notify_one();
}

void Checkpoints::work(const std::stop_token& ended) {
  using std::chrono_literals::operator""ms;
  std::unique_lock lock(access_);
  // Most runs end within the first pause, and write the file only once.
  for (auto pause = 100ms;; pause = 1000ms) {
    posted_.wait_for(lock, ended, pause, [] { return false; });
    posted_.wait(lock, ended, [&] { return unwritten_.has_value(); });
    if (ended.stop_requested()) return;
    const Result result = std::exchange(unwritten_, std::nullopt).value_or(Result());
    lock.unlock();
    try {
      write_(file_.stream(), result);
      file_.commit();
    } catch (const std::exception&) {
      // The search goes on. If the cause lasts, the final write reports it.
    }
    lock.lock();
  }
}

}  // namespace musper::io
