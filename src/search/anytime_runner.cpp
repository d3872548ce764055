#include "search/anytime_runner.hpp"

#include <tbb/task_arena.h>

#include "logic/tuning.hpp"

namespace musper::search {
namespace {

uint64_t steps_in(double seconds) { return static_cast<uint64_t>(seconds * 1e8); }

}  // namespace

AnytimeRunner::AnytimeRunner(const eval::Problem& problem, LearnOptions options,
                             const bias::Constraints& constraints, Observer& observer, Executor& executor,
                             const Start* start)
    : on_stop_(options.stop, [this] { halting_.request_stop(); }),
      problem_(problem),
      options_(std::move(options)),
      constraints_(constraints),
      observer_(observer),
      executor_(executor),
      start_(start) {
  granted_ = takes_first_look_ ? 1 : 0;
  options_.stop = halting_.get_token();
  // Outside an arena of its own, its parallel loops would start a worker for each core.
  if (executor.width() > 1) thread_ = std::thread([this] { tbb::task_arena(1).execute([this] { work(); }); });
}

uint64_t AnytimeRunner::share(uint64_t exact_steps, Gain gain) const {
  const uint64_t improved_at = gain.steps;
  const uint64_t a_while = problem_.memory.head_start;
  if (options_.join) return exact_steps < tuning::join_head_start ? 0 : 4 * exact_steps;
  // Programs grown from proofs most often come within a moment, and then spare the exact search its last
  // size.
  const uint64_t begun = grows_programs_ && !is_overtaken_ && !is_deferred_
                             ? exact_steps - std::min(exact_steps, a_while / tuning::early_head_start)
                             : 0;
  const uint64_t for_shorter =
      tuning::early_patience / 4 + 2 * improved_at + std::min(begun / 4, tuning::early_patience);
  const uint64_t early = std::min(begun, gain.is_complete ? for_shorter : tuning::early_patience);
  if (exact_steps < a_while) return early;
  return early + exact_steps / 16 +
         std::min(
             exact_steps - a_while,
             (grows_programs_ && !gain.is_complete ? 8 : 1) * tuning::anytime_patience + 3 * improved_at);
}

/// With a short time limit it cannot wait for the exact search to have had its chance.
uint64_t AnytimeRunner::share_by_clock() const {
  const Gain gain = anytime_ ? gain_of(anytime_->best(), anytime_->improved_at()) : Gain();
  const double seconds = watch_.seconds();
  const bool pressed = !options_.join && seconds > options_.timeout_seconds / 4;
  return std::max(share(steps_in(seconds - seconds_waited_), gain),
                  pressed ? tuning::anytime_patience + 3 * gain.steps : 0);
}

void AnytimeRunner::attempt() {
  if (!anytime_) {
    anytime_.emplace(problem_, options_, constraints_);
    if (start_ != nullptr) anytime_->adopt(start_->whole, start_->disjuncts);
  }
  const uint64_t begun = anytime_->steps();
  {
    const Scheduler::Loan loan(executor_.scheduler());
    anytime_->attempt();
  }
  if (anytime_->improved_at() > begun) observer_.on_best(anytime_->best());
  const std::lock_guard lock(shared_);
  done_ = anytime_->steps();
  if (anytime_->improved_at() > begun)
    finds_.push_back({anytime_->best(), anytime_->best_rules(), begun, done_});
  changed_.notify_all();
}

void AnytimeRunner::work() {
  constexpr auto pause = std::chrono::milliseconds(50);
  try {
    for (;; attempt()) {
      const auto is_due = [&] { return done_ < std::max(granted_, share_by_clock()); };
      for (std::unique_lock lock(shared_); !changed_.wait_for(lock, options_.stop, pause, is_due);) {
        if (options_.stop.stop_requested()) break;
      }
      if (options_.stop.stop_requested()) return;
    }
  } catch (...) {
    const std::lock_guard lock(shared_);
    failure_ = std::current_exception();
    changed_.notify_all();
  }
}

/// Waits for the steps that are due, and gives the best find within them.
std::optional<AnytimeRunner::Find> AnytimeRunner::collect(std::unique_lock<std::mutex>& lock) {
  if (!changed_.wait(lock, options_.stop, [&] { return done_ >= due_ || failure_; })) throw Cancelled();
  if (done_ < due_) std::rethrow_exception(failure_);
  std::optional<Find> best;
  for (; !finds_.empty() && finds_.front().begun < due_; finds_.pop_front()) best = std::move(finds_.front());
  if (best) last_taken_ = gain_of(best->program, best->ended);
  return best;
}

std::optional<AnytimeRunner::Find> AnytimeRunner::one_more_attempt() {
  if (!thread_.joinable()) attempt();
  std::unique_lock lock(shared_);
  due_ = thread_.joinable() ? done_ + 1 : done_;
  // With one attempt more in hand, it need not wait while its find is taken.
  granted_ = std::max(granted_, due_ + tuning::anytime_patience / 8);
  changed_.notify_all();
  return collect(lock);
}

std::optional<AnytimeRunner::Find> AnytimeRunner::run_ahead(uint64_t steps) {
  while (!thread_.joinable() && done_ < steps) attempt();
  std::unique_lock lock(shared_);
  granted_ = std::max(granted_, due_ = steps);
  changed_.notify_all();
  return collect(lock);
}

bool AnytimeRunner::is_still_gaining() {
  const std::lock_guard lock(shared_);
  return !finds_.empty() || done_ < 2 * tuning::anytime_patience + 3 * last_taken_.steps;
}

std::optional<AnytimeRunner::Find> AnytimeRunner::exchange(uint64_t exact_steps,
                                                           const combine::Candidate& exact_best, int size) {
  // Unless it has grown a complete program by itself, it is unlikely to find a shorter one before the proof
  // ends.
  const bool has_grown_one =
      last_taken_.is_complete && (!takes_first_look_ || last_taken_.steps > tuning::program_steps);
  is_overtaken_ = !has_grown_one && gain_of(exact_best, 0).is_complete &&
                  exact_best.size <= size + tuning::sizes_to_proof;
  // It has this long to do its share, so that the exact search seldom waits for an attempt to end.
  const uint64_t lag = options_.join ? 0 : problem_.memory.head_start / (grows_programs_ ? 20 : 3);
  // Without a thread of its own, it takes at most half of the time by the clock.
  const auto by_clock = [&] { return std::min(share_by_clock(), steps_in(watch_.seconds() / 2)); };
  while (!thread_.joinable() && done_ < std::max(due_, by_clock())) {
    const Timing timing(seconds_waited_);
    attempt();
  }
  std::unique_lock lock(shared_);
  std::optional<Find> best = collect(lock);
  due_ = std::max(due_, share(exact_steps - std::min(exact_steps, lag), last_taken_));
  if (takes_first_look_ && exact_steps >= tuning::function_look_lag) due_ = std::max<uint64_t>(due_, 1);
  if (const uint64_t next = share(exact_steps, last_taken_); next > granted_) {
    granted_ = next;
    changed_.notify_all();
  }
  return best;
}

std::optional<combine::Candidate> AnytimeRunner::preview() {
  const std::lock_guard lock(shared_);
  return finds_.empty() ? std::nullopt : std::optional(finds_.back().program);
}

void AnytimeRunner::halt() {
  halting_.request_stop();
  if (thread_.joinable()) thread_.join();
}

std::optional<AnytimeRunner::Find> AnytimeRunner::last_find() {
  halt();
  return anytime_ ? std::optional(Find{anytime_->best(), anytime_->best_rules()}) : std::nullopt;
}

}  // namespace musper::search
