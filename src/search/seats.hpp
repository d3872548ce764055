#pragma once

#include <condition_variable>
#include <mutex>

namespace musper::search {

/// Keeps the threads at work to the number that the user asked for, though the anytime search has a thread of
/// its own. That one never waits for a seat, so there is one too many until some piece of a round ends.
class Seats {
 public:
  explicit Seats(size_t count) : free_(static_cast<ptrdiff_t>(count)) {}

  /// Holds a seat for as long as it lives.
  class Taken {
   public:
    enum class When : uint8_t { one_is_free, at_once };

    Taken(Seats& seats, When when) : seats_(seats) {
      std::unique_lock lock(seats_.access_);
      seats_.freed_.wait(lock, [&] { return when == When::at_once || seats_.free_ > 0; });
      --seats_.free_;
    }
    Taken(const Taken&) = delete;
    ~Taken() {
      const std::lock_guard lock(seats_.access_);
      ++seats_.free_;
      seats_.freed_.notify_one();
    }

   private:
    Seats& seats_;
  };

 private:
  std::mutex access_;
  std::condition_variable freed_;
  ptrdiff_t free_;
};

}  // namespace musper::search
