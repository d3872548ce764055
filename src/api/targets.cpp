#include "api/targets.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <utility>

#include "api/each_alone.hpp"
#include "api/learn.hpp"
#include "api/reporter.hpp"
#include "api/shared_limits.hpp"
#include "api/starts.hpp"
#include "api/test.hpp"
#include "logic/membership.hpp"
#include "logic/tuning.hpp"
#include "search/describe.hpp"
#include "search/driver.hpp"
#include "search/start.hpp"

namespace musper {
namespace {

/// Whether the caller has chosen an objective for wrong labels. That lifts the task's bounds on each rule's
/// errors.
bool asks_for_noise(const LearnOptions& options) {
  return options.noisy || options.balanced || options.weights != Weights();
}

/// The answer is never worse than the start, so that is read and tested even after a stop.
LearnOptions without_stop(LearnOptions options) {
  options.stop = {};
  return options;
}

/// The weights for learning from positives alone. Covering a share g of the random atoms costs each positive
/// about log(1/g) bits of evidence (Muggleton, 1996), and these follow that curve near g = 1/2. A miss costs
/// more than covering every atom does.
Weights weights_for_sample(const eval::Problem& problem) {
  const double per_atom = 2.0 * static_cast<double>(problem.positives.size()) /
                          static_cast<double>(std::max<size_t>(1, problem.negatives.size()));
  return {1, 4, std::clamp(per_atom, 0.001, 10'000.0)};
}

/// The rules of one program may stand in another order.
Rules sorted_rules(Learned::Variant program) {
  std::ranges::sort(program.rules);
  return program.rules;
}

class Targets {
 public:
  Targets(const Task::Parts& task, const LearnOptions& options, double seconds, prune::Tally& tally)
      : problems_(task.problems),
        together_(task.together),
        options_(settled_options(task, options)),
        lifts_error_bounds_(asks_for_noise(options)),
        seconds_(seconds),
        tally_(tally),
        start_(task, without_stop(options_)) {
    SharedLimits given{0, 0};
    if (together_) search::refuse_unsupported(as_searched(*together_), options_);
    for (const eval::Problem& problem : problems_) {
      search::refuse_unsupported(as_searched(problem), options_);
      if (!options_.noisy && problem.settled.fp > 0 && !problem.given.rules.empty())
        throw InputError(
            fmt::format("the given rules entail {} of the negative examples, so no program with them is "
                        "consistent; musper explain lists those, and --noisy allows them",
                        problem.settled.fp));
      given = {given.literals + room_of_given(problem).literals, given.rules + room_of_given(problem).rules};
    }
    if (given.literals > limits_.literals || given.rules > limits_.rules)
      throw InputError(fmt::format("the given rules alone exceed {}",
                                   given.literals > limits_.literals ? "--max-literals" : "--rule-limit"));
  }

  Learned run() {
    if (!together_) return learn_apart(seconds_left(), limits_);
    // All targets grow at once, since one may need the others' longer rules.
    const bool grow = std::exchange(options_.grow, false);
    const combine::Objective objective = prune::objective_of(*together_, options_);
    Learned best = learn_together(as_searched(*together_));
    while (grow && best.has_finished() && best.score.fn + best.score.fp > together_->contradicted.count() &&
           as_searched(*together_).space.grown()) {
      ++growth_;
      Learned wider = learn_together(as_searched(*together_));
      prune::accumulate(wider.statistics, best.statistics);
      if (objective.rank(best.score) < objective.rank(wider.score))
        std::tie(wider.programs, wider.score, wider.cost) = std::tie(best.programs, best.score, best.cost);
      best = std::move(wider);
    }
    return best;
  }

 private:
  [[nodiscard]] double seconds_left() const { return seconds_ - watch_.seconds(); }

  /// With the bounds that the options and --grow have left.
  [[nodiscard]] eval::Problem as_searched(eval::Problem problem) const {
    if (lifts_error_bounds_) problem.space.rule_bounds = {problem.space.rule_bounds.least_positives};
    for (int step = 0; step < growth_; ++step) problem.space = problem.space.grown().value_or(problem.space);
    return problem;
  }

  /// What is left for the learned rules.
  static SharedLimits beside_given(const eval::Problem& problem, SharedLimits limits) {
    const SharedLimits given = room_of_given(problem);
    if (limits.literals != INT32_MAX) limits.literals -= given.literals;
    if (limits.rules != INT32_MAX) limits.rules -= given.rules;
    return limits.rules > 0 ? limits : SharedLimits{0, 1};
  }

  static SharedLimits room_of_given(const eval::Problem& problem) {
    return {problem.given.size, static_cast<int>(problem.given.rules.size() + problem.given.helpers.size())};
  }

  /// The problem is for the target of this number, or for all. A `guess` is a start for want of the user's.
  Learned learn(size_t target, eval::Problem problem, SharedLimits limits, double seconds,
                const search::Aim& aim = {}, const std::optional<Program>& guess = {}) {
    search::Watchdog watchdog(seconds, options_.memory_limit_bytes, options_.stop,
                              problem.files.database.swipl);
    LearnOptions options = options_;
    options.stop = watchdog.token();
    // The stream takes one formula.
    options.wcnf = target + 1 == problems_.size() ? std::exchange(options_.wcnf, nullptr) : nullptr;
    limits = beside_given(problem, limits);
    if (limits.rules != INT32_MAX) options.rule_limit = limits.rules;
    if (!problem.space.metarules.empty())
      options.rule_limit = std::min(limits.rules, problem.files.bias.max_clauses);
    problem.memory = problem.memory.within(watchdog.memory_limit());
    if (options.noisy && problem.space.has_thresholds()) problem.memory = problem.memory.for_floods();
    problem.space.max_literals = limits.literals;
    problem.space.max_rules = std::min(problem.space.max_rules, options.rule_limit.value_or(INT32_MAX));
    std::optional<search::Start> start;
    if (const Hypothesis* own = start_.for_problem(problem, target))
      start.emplace(problem, without_stop(options), own->program, own->joined);
    const int rejected = start ? start->rejected : 0;
    if (!start && guess && !objection_to(problem.space, *guess))
      start.emplace(problem, without_stop(options), *guess, std::vector<JoinedRule>());
    Reporter reporter(problem, target, options, best_so_far_);
    const search::Answer answer =
        search::find_answer(problem, {options, watchdog, reporter, tally_, start ? &*start : nullptr}, aim);
    reporter.write_wcnf();
    const search::Outcome& outcome = answer.outcome;
    const combine::Objective objective = prune::objective_of(problem, options);
    const auto variant = [&](const Program& program, const std::vector<JoinedRule>& joined, int size) {
      Rules rules = search::write_program(problem.space, program);
      std::ranges::move(search::write_joined(problem, joined), std::back_inserter(rules));
      return Learned::Variant{search::with_given(problem, std::move(rules)), size};
    };
    Learned learned{outcome.status,
                    {variant(answer.program, outcome.best.joined, answer.score.size)},
                    answer.score,
                    diagnose(problem, options, outcome),
                    outcome.statistics,
                    problem.space.max_vars,
                    problem.space.max_body,
                    objective.value(answer.score),
                    std::min(outcome.lower_bound, objective.cost_to_beat(answer.score))};
    // A start with constants is printed as the rules with folded literals are.
    std::set<Rules> seen{sorted_rules(learned.programs[0])};
    for (const Program& tie : answer.ties) {
      if (Learned::Variant other = variant(tie, {}, problem.settled.size + size_of(tie));
          seen.insert(sorted_rules(other)).second)
        learned.programs.push_back(std::move(other));
    }
    if (rejected > 0)
      learned.notes.push_back(
          {fmt::format("{} of the rules to start from were left out, since they {}run out of steps or fail "
                       "another of the task's tests; musper explain shows more",
                       rejected, options.noisy ? "" : "entail a negative example, ")});
    return learned;
  }

  /// Each target on its own, with an equal share of the time that is left.
  Learned learn_apart(double seconds, SharedLimits limits) {
    if (problems_.size() == 1) return learn(0, as_searched(problems_[0]), limits, seconds);
    const double end = watch_.seconds() + seconds;
    // If the best programs do not fit the limits together, it takes further searches.
    const double first_end = limits == SharedLimits() ? end : end - seconds / 2;
    std::vector<Offers> offers;
    Learned account;
    SharedLimits used{0, 0};
    for (size_t at = 0; at < problems_.size(); ++at) {
      const double share = (first_end - watch_.seconds()) / static_cast<double>(problems_.size() - at);
      offers.push_back({prune::objective_of(problems_[at], options_),
                        {learn(at, as_searched(problems_[at]), limits, share)}});
      const Learned& first = offers[at].answers[0];
      account.take_account_of(first);
      account.lower_bound += first.lower_bound;
      used = {used.literals + first.score.size,
              used.rules + static_cast<int>(first.programs[0].rules.size())};
    }
    const bool fits = used.literals <= limits.literals && used.rules <= limits.rules;
    if (!fits) {
      account.notes.push_back(
          {fmt::format("{} leaves no room for the best program of each head_pred",
                       used.literals > limits.literals ? "--max-literals" : "--rule-limit")});
    }
    for (size_t at = 0; !fits && at < problems_.size(); ++at) {
      const double share = (end - watch_.seconds()) / static_cast<double>(problems_.size() - at);
      add_smaller_offers(at, limits, share, offers[at].answers, account);
    }
    Learned best = best_combination(offers, limits);
    best.status = offers[0].objective.status_at_end(best.score.fn);
    best.take_account_of(account);
    best.lower_bound = account.lower_bound;
    return best;
  }

  /// Searches again with less room than each answer takes, so that for any room the best program is on offer.
  void add_smaller_offers(size_t target, SharedLimits limits, double seconds, std::vector<Learned>& answers,
                          Learned& account) {
    const Stopwatch watch;
    const SharedLimits given = room_of_given(problems_[target]);
    std::vector<SharedLimits> rooms{limits};
    for (size_t at = 0; at < rooms.size(); ++at) {
      if (at > 0) {
        Learned& smaller = answers.emplace_back(
            learn(target, as_searched(problems_[target]), rooms[at], (seconds - watch.seconds()) / 2));
        std::erase_if(smaller.notes, [](const Note& note) { return note.kind != Note::Kind::unfinished; });
        if (smaller.has_finished()) smaller.status = Status::optimal;
        account.take_account_of(smaller);
      }
      const Learned::Variant& program = answers[at].programs[0];
      const auto add = [&](SharedLimits room) {
        if (room.literals > given.literals && room.rules > given.rules &&
            std::ranges::count(rooms, room) == 0)
          rooms.push_back(room);
      };
      if (limits.literals != INT32_MAX) add({program.size - 1, rooms[at].rules});
      if (limits.rules != INT32_MAX) add({rooms[at].literals, static_cast<int>(program.rules.size()) - 1});
    }
    Learned& least = answers.emplace_back();
    least.score = search::score_of(problems_[target], 0, 0, 0);
    least.programs[0] = {search::with_given(problems_[target], {}), given.literals};
  }

  /// Where targets may call each other, the best program is either the best in which they are learned apart,
  /// or one of the space in which they are learned together. Each search is bounded by what the one before
  /// found.
  Learned learn_together(const eval::Problem& problem) {
    const combine::Objective objective = prune::objective_of(problem, options_);
    const int unavoidable = problem.contradicted.count();
    const auto room_to_beat = [&](const Score& best) {
      return SharedLimits{std::min(limits_.literals, objective.largest_to_beat(best, unavoidable)),
                          limits_.rules};
    };
    Statistics bounding;
    const std::optional<EachAlone> alone =
        learn_each_alone(problem, options_, seconds_left() / 2, tally_, bounding);
    const int least = alone ? alone->least_size(problem.space) : 0;
    const int least_apart = alone ? alone->least_unshared_size() : 0;
    const std::optional<Program> guess = alone ? alone->program : std::nullopt;
    // With a bound, the proof seldom needs the best program in which they are apart, and that cannot beat the
    // guess.
    const bool starts_from_guess =
        guess && limits_ == SharedLimits() && start_.for_problem(problem, 0) == nullptr;
    double seconds_apart = starts_from_guess ? 0 : seconds_left() / 4;
    if (least > 0) seconds_apart = std::min(seconds_apart, tuning::apart_seconds);
    Learned best = learn_apart(seconds_apart, limits_);
    prune::accumulate(best.statistics, bounding);
    Status apart = best.status;
    // With --balanced, the costs of the targets apart are not those of all together.
    const double bound_apart = options_.balanced ? 0 : best.lower_bound;
    Learned together = learn(
        0, problem, room_to_beat(best.score), seconds_left(),
        {!objective.noisy && best.score.fn == unavoidable, least, alone ? alone->sizes : std::vector<int>()},
        guess);
    const Status status = together.status;
    const double bound_together = together.lower_bound;
    if (status > Status::incomplete) {
      best.notes.push_back(
          {"the search for head_preds that call each other was not finished, so a better program may exist",
           Note::Kind::unfinished});
    }
    keep_better(objective, best, std::move(together));
    if (best.score.fn == 0 &&
        tally_.note(prune::Pruner::proof_by_closed_world, best.score.size <= least_apart))
      apart = Status::optimal;
    if (apart == Status::timeout && status <= Status::incomplete) {
      Learned again = learn_apart(seconds_left(), room_to_beat(best.score));
      apart = again.status;
      keep_better(objective, best, std::move(again));
    }
    best.status = weaker(apart, status);
    best.cost = objective.value(best.score);
    best.lower_bound = std::min(
        objective.cost_to_beat(best.score),
        std::max<double>(
            least, apart <= Status::incomplete ? bound_together : std::min(bound_apart, bound_together)));
    if (!best.has_finished()) return best;
    best.status = objective.status_at_end(best.score.fn);
    std::erase_if(best.notes, [](const Note& note) { return note.kind == Note::Kind::unfinished; });
    return best;
  }

  static void keep_better(const combine::Objective& objective, Learned& best, Learned other) {
    prune::accumulate(best.statistics, other.statistics);
    other.statistics = best.statistics;
    if (objective.rank(other.score) < objective.rank(best.score)) {
      best = std::move(other);
    } else if (objective.ties && objective.rank(other.score) == objective.rank(best.score)) {
      std::set<Rules> seen;
      std::ranges::transform(best.programs, std::inserter(seen, seen.end()), sorted_rules);
      std::ranges::copy_if(other.programs, std::back_inserter(best.programs),
                           [&](const Learned::Variant& tie) {
                             return best.programs.size() <= combine::Combiner::most_ties &&
                                    seen.insert(sorted_rules(tie)).second;
                           });
    }
  }

  const std::deque<eval::Problem>& problems_;
  const std::optional<eval::Problem>& together_;
  LearnOptions options_;
  bool lifts_error_bounds_;
  double seconds_;
  prune::Tally& tally_;
  StartProgram start_;
  Stopwatch watch_;
  /// How often --grow has raised the bounds for the start, or for targets that call each other.
  int growth_ = start_.growth;
  SharedLimits limits_{problems_[0].space.max_literals, options_.rule_limit.value_or(INT32_MAX)};
  BestSoFar best_so_far_{problems_, options_};
};

}  // namespace

LearnOptions settled_options(const Task::Parts& task, LearnOptions options) {
  const bias::Bias& bias = task.files.bias;
  if (bias.sampled_negatives > 0 && !options.balanced && options.weights == Weights())
    options.weights = weights_for_sample(task.problems[0]);
  options.noisy = asks_for_noise(options) || bias.noisy;
  options.functional_test = options.functional_test || bias.functional;
  options.solver = solver_of(options);
  return options;
}

Learned learn_targets(const Task::Parts& task, const LearnOptions& options, double seconds,
                      prune::Tally& tally) {
  return Targets(task, options, seconds, tally).run();
}

}  // namespace musper
