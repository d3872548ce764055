#include "search/driver.hpp"

#include "logic/tuning.hpp"
#include "search/describe.hpp"
#include "search/shape_bias.hpp"
#include "search/trim.hpp"

namespace musper::search {
namespace {

enum class Restart : uint8_t { cut_hid_an_answer, space_narrowed, prolog_misses_examples, errors_are_left };

bool has_finished(const Outcome& outcome) { return outcome.status <= Status::incomplete; }

/// A finished search has been through all that is shorter than its answer, unless that is a union of programs
/// which call each other's rules.
bool may_be_trimmed(const Space& space, const Outcome& outcome) {
  const Candidate& best = outcome.best;
  return !has_finished(outcome) || (space.interacts(best.program) &&
                                    (std::ssize(best.program) > space.max_rules || !best.joined.empty()));
}

class Driver {
 public:
  Driver(eval::Problem& problem, const Run& run, Aim aim)
      : problem_(problem), run_(run), aim_(std::move(aim)) {}

  Answer run() {
    Answer answer = attempt({});
    while (const std::optional<Restart> reason = reason_to_restart(answer)) {
      const Statistics before = answer.outcome.statistics;
      answer = restart(*reason, std::move(answer));
      prune::accumulate(answer.outcome.statistics, before);
    }
    return answer;
  }

 private:
  Answer attempt_on(eval::Problem problem, const std::optional<Candidate>& known) {
    try {
      fold_constants(problem, run_.options.stop);
    } catch (const Cancelled&) {
      // The search then stops at once, and says why.
    }
    Strategy strategy = Strategy::of(problem, run_.options);
    strategy.aim = aim_;
    Outcome outcome = search(problem, strategy, run_, known);
    problem_.exclusions = problem.exclusions = outcome.exclusions;
    if (outcome.refuted_trust || outcome.narrowed) return {std::move(outcome), {}, {}, {}};
    std::optional<Watchdog> grace;
    if (run_.options.stop.stop_requested())
      grace.emplace(tuning::ordering_seconds, UINT64_MAX, std::stop_token());
    const std::stop_token stop = grace ? grace->token() : run_.options.stop;
    if (may_be_trimmed(problem.space, outcome)) trim(problem, outcome, stop);
    return answer_from(problem, std::move(outcome), stop);
  }

  void trim(const eval::Problem& problem, Outcome& outcome, const std::stop_token& stop) {
    // After a stop, it leaves time for the program to be put in order.
    const Watchdog grace(tuning::trimming_seconds, UINT64_MAX, {});
    Candidate shorter = trimmed(problem, run_.options, outcome.best,
                                run_.options.stop.stop_requested() ? grace.token() : stop);
    if (!run_.tally.note(prune::Pruner::trimming, shorter.size < outcome.best.size)) return;
    outcome.best = std::move(shorter);
    outcome.ties.clear();
  }

  Answer attempt(const std::optional<Candidate>& known) {
    return attempt_on(trusts_cuts_ ? problem_.trusting_cuts().value_or(problem_) : problem_, known);
  }

  /// Whether Prolog does worse with the program than the search did.
  [[nodiscard]] bool falls_short(const Answer& answer) const {
    return objective_.rank(answer.score) > objective_.rank(score_of(problem_, answer.outcome.best));
  }

  [[nodiscard]] std::optional<Restart> reason_to_restart(const Answer& answer) const {
    if (answer.outcome.refuted_trust) return Restart::cut_hid_an_answer;
    if (answer.outcome.narrowed) return Restart::space_narrowed;
    if (!has_finished(answer.outcome)) return std::nullopt;
    if (falls_short(answer)) return Restart::prolog_misses_examples;
    if (run_.options.grow && answer.score.fn + answer.score.fp > problem_.contradicted.count() &&
        problem_.space.grown())
      return Restart::errors_are_left;
    return std::nullopt;
  }

  /// The statistics are those of the new search alone.
  Answer restart(Restart reason, Answer before) {
    if (reason == Restart::prolog_misses_examples) return avoid_errors(std::move(before));
    if (reason == Restart::cut_hid_an_answer) return without_trust(before.outcome.best);
    if (reason == Restart::errors_are_left) problem_.space = problem_.space.grown().value_or(problem_.space);
    // Unless it is excluded, the best so far is in the new space too, and bounds the search from the start.
    return attempt(before.outcome.best);
  }

  /// When a thread comes upon the cut depends on timing, and so does the best program by then. That is used
  /// only if the new search is stopped before it has one as good.
  Answer without_trust(const Candidate& known) {
    trusts_cuts_ = false;
    Answer answer = attempt({});
    if (!run_.options.stop.stop_requested() || objective_.compare(answer.outcome.best, known) <= 0)
      return answer;
    Answer earlier = attempt(known);
    earlier.outcome.statistics = answer.outcome.statistics;
    return earlier;
  }

  Answer avoid_errors(Answer answer) {
    eval::Problem strict = problem_;
    strict.rejects_errors = true;
    Answer second = attempt_on(strict, {});
    // The first answer may be among what the observer has excluded meanwhile.
    if (problem_.exclusions.size() > strict.exclusions.size()) {
      second.outcome.narrowed = true;
      second.outcome.best = answer.outcome.best;
      return second;
    }
    try {
      mix_in(problem_, run_.options, answer.program, second);
    } catch (const Cancelled&) {
      second.outcome.status = run_.watchdog.reason();
    }
    answer.outcome.statistics = second.outcome.statistics;
    if (objective_.rank(second.score) < objective_.rank(answer.score)) {
      answer = {std::move(answer.outcome), std::move(second.program), std::move(second.ties), second.score};
    }
    if (falls_short(answer)) {
      answer.outcome.status = has_finished(second.outcome) ? Status::unproved : second.outcome.status;
      answer.outcome.lower_bound = 0;
    }
    return answer;
  }

  eval::Problem& problem_;
  const Run& run_;
  Aim aim_;
  combine::Objective objective_ = prune::objective_of(problem_, run_.options);
  bool trusts_cuts_ = true;
};

}  // namespace

Answer find_answer(eval::Problem& problem, const Run& run, Aim aim) {
  return Driver(problem, run, std::move(aim)).run();
}

}  // namespace musper::search
