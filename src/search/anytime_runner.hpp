#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <thread>

#include "anytime/anytime.hpp"
#include "logic/stopwatch.hpp"
#include "search/executor.hpp"
#include "search/observer.hpp"
#include "search/start.hpp"

namespace musper::search {

/// Gives the anytime search its share of the work, such that a run that finishes repeats exactly.
///
/// Its share is counted in steps. It gets none while the exact search may still finish in a few seconds, as
/// most do. Then it keeps pace, until it has long found nothing better. Under
/// --join the exact search seldom finishes, so the anytime search leads.
///
/// One round of the exact search can take minutes. So unless there is only one thread, the anytime search has
/// a thread of its own, which also goes by the clock. What it finds ahead of its share is held back until the
/// steps have caught up, or the run is cut short.
class AnytimeRunner {
 public:
  /// A better program, and the rules that make it up.
  struct Find {
    combine::Candidate program;
    std::vector<combine::Candidate> rules;
    /// The steps before and after the attempt that found it.
    uint64_t begun = 0;
    uint64_t ended = 0;
  };

  AnytimeRunner(const eval::Problem& problem, LearnOptions options, const bias::Constraints& constraints,
                Observer& observer, Executor& executor, const Start* start = nullptr);
  AnytimeRunner(const AnytimeRunner&) = delete;
  ~AnytimeRunner() { halt(); }

  /// Between rounds. Waits for the share that is due, gives the best find within it, if that
  /// is new, and grants the share of `exact_steps`. The exact search is at `size`, with that best program.
  /// Throws Cancelled.
  std::optional<Find> exchange(uint64_t exact_steps, const combine::Candidate& exact_best, int size);
  /// Before the first round: waits for so many steps, and gives the best find within them. Throws Cancelled.
  std::optional<Find> run_ahead(uint64_t steps);
  /// Waits for the end of an attempt, whatever its share, and gives the best that is new. Throws Cancelled.
  std::optional<Find> one_more_attempt();
  /// Whether its last better program is recent enough for another to be likely.
  bool is_still_gaining();
  /// The best that is held back, only for showing.
  std::optional<combine::Candidate> preview();
  /// Ends the search, and gives the best that it has.
  std::optional<Find> last_find();
  /// While it is, it grows no programs during the exact search's head start.
  void set_deferred(bool deferred) { is_deferred_ = deferred; }

 private:
  /// When it last found a better program, and whether that covers every positive.
  struct Gain {
    uint64_t steps = 0;
    bool is_complete = false;
  };

  [[nodiscard]] Gain gain_of(const combine::Candidate& program, uint64_t steps) const {
    return {steps, program.tp + problem_.contradicted.count() >= std::ssize(problem_.positives)};
  }
  [[nodiscard]] uint64_t share(uint64_t exact_steps, Gain gain) const;
  [[nodiscard]] uint64_t share_by_clock() const;
  std::optional<Find> collect(std::unique_lock<std::mutex>& lock);
  void attempt();
  void work();
  void halt();

  std::stop_source halting_;
  std::stop_callback<std::function<void()>> on_stop_;
  const eval::Problem& problem_;
  LearnOptions options_;
  const bias::Constraints& constraints_;
  Observer& observer_;
  Executor& executor_;
  const Start* start_;
  bool grows_programs_ = anytime::Anytime::grows_programs(problem_, options_);
  /// Its first attempt is then a short one, which starts at once.
  bool takes_first_look_ = grows_programs_ && anytime::FunctionSearch::suits(problem_);
  std::optional<anytime::Anytime> anytime_;
  Stopwatch watch_;
  /// How long the exact search has stood still for it, for want of a second thread.
  double seconds_waited_ = 0;
  Gain last_taken_;
  /// The exact search has a complete program first, and is about to prove it.
  std::atomic<bool> is_overtaken_ = false;
  std::atomic<bool> is_deferred_ = false;

  std::mutex shared_;
  std::condition_variable_any changed_;
  /// The steps that it may take, and those that the next exchange waits for.
  uint64_t granted_ = 0;
  uint64_t due_ = 0;
  uint64_t done_ = 0;
  std::deque<Find> finds_;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace musper::search
