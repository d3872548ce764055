#include "musper/learn.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "api/diagnosis.hpp"
#include "api/learn.hpp"
#include "api/reporter.hpp"
#include "api/task_parts.hpp"
#include "api/test.hpp"
#include "search/describe.hpp"
#include "search/driver.hpp"

namespace musper {
namespace {

Rules joined(Rules first, const Rules& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The one that promises less.
Status weaker(Status a, Status b) {
  const auto rank = [](Status status) {
    return status == Status::unproved ? 2 * static_cast<int>(Status::incomplete) + 1
                                      : 2 * static_cast<int>(status);
  };
  return rank(a) < rank(b) ? b : a;
}

/// Adds one target's answer to those of the targets before it.
void append(Result& result, const eval::Problem& problem, const search::Answer& answer) {
  const Rules best = joined(search::write_program(problem.space, answer.program),
                            search::write_joined(problem, answer.outcome.best.joined));
  std::vector<Rules> alternatives;
  for (const Rules& earlier : result.alternatives) alternatives.push_back(joined(earlier, best));
  for (const Program& tie : answer.ties) {
    const Rules other = search::write_program(problem.space, tie);
    for (size_t i = 0; i <= result.alternatives.size() && alternatives.size() < combine::Combiner::most_ties;
         ++i) {
      alternatives.push_back(joined(i == 0 ? result.program : result.alternatives[i - 1], other));
    }
  }
  result.alternatives = std::move(alternatives);
  result.program = joined(std::move(result.program), best);
  result.score = result.score + answer.score;
  result.status = weaker(result.status, answer.outcome.status);
  prune::accumulate(result.statistics, answer.outcome.statistics);
}

/// Runs the printed text by resolution, which also shows whether Prolog must table it.
void retest(const Task& task, double seconds, const std::stop_token& stop, Result& result) {
  const search::Watchdog watchdog(seconds, UINT64_MAX, stop);
  try {
    const Verdict verdict = test_until_undecided(
        task, {fmt::format("{}\n", fmt::join(result.program, "\n")), "the learned program"},
        watchdog.token());
    result.tabled = verdict.tabled;
    if (!verdict.score || *verdict.score == result.score) return;
    result.notes.emplace_back(
        "run as Prolog, the program scores differently than in the search, so some background predicate "
        "raises errors or depends on how it is called; declare its direction. The counts are Prolog's");
    result.score = *verdict.score;
    result.status = weaker(result.status, Status::unproved);
  } catch (const Cancelled&) {
    result.notes.emplace_back(
        "there was no time to test the final program again; the counts are those of the search");
  }
}

void learn_target(eval::Problem problem, LearnOptions options, double seconds, prune::Tally& tally,
                  Result& result, bool only_complete = false) {
  search::Watchdog watchdog(seconds, options.memory_limit_bytes, options.stop, problem.files.database.swipl);
  options.stop = watchdog.token();
  problem.memory = problem.memory.within(watchdog.memory_limit());
  Reporter reporter(problem, options);
  const search::Answer answer =
      search::find_answer(problem, {options, watchdog, reporter, tally}, only_complete);
  reporter.write_wcnf();
  result.max_vars = std::max(result.max_vars, problem.space.max_vars);
  result.max_body = std::max(result.max_body, problem.space.max_body);
  append(result, problem, answer);
  for (auto& [note, kind] : diagnose(problem, options, answer.outcome)) {
    if (std::count(result.notes.begin(), result.notes.end(), note) == 0)
      result.notes.push_back(std::move(note));
  }
}

/// Each target on its own, with an equal share of the time that is left, and no program above
/// `most_literals`.
Result learn_apart(const Task::Parts& task, LearnOptions options, prune::Tally& tally, double seconds,
                   int most_literals = INT32_MAX) {
  const Stopwatch watch;
  std::ostream* const wcnf = options.wcnf;
  Result result;
  result.status = Status::optimal;
  for (size_t at = 0; at < task.problems.size(); ++at) {
    options.wcnf = at + 1 == task.problems.size() ? wcnf : nullptr;
    eval::Problem problem = task.problems[at];
    problem.space.max_literals = std::min(problem.space.max_literals, most_literals);
    problem.space.max_rules = std::min(problem.space.max_rules, options.rule_limit.value_or(INT32_MAX));
    learn_target(std::move(problem), options,
                 (seconds - watch.seconds()) / static_cast<double>(task.problems.size() - at), tally, result);
  }
  return result;
}

/// Where targets may call each other, the best program is either the best in which they are learned apart, or
/// one of the space in which they are learned together. Each search is bounded by what the one before found.
Result learn_together(const Task::Parts& task, eval::Problem problem, LearnOptions options,
                      prune::Tally& tally, double seconds) {
  const Stopwatch watch;
  const combine::Objective objective = prune::objective_of(problem, options);
  const auto is_complete = [&](const Score& score) { return score.fn == problem.contradicted.count(); };
  const auto most_literals = [&](const Score& best) {
    const int64_t cost = -objective.saving(-best.fn, best.fp, best.size);
    return options.noisy       ? static_cast<int>((cost - 1) / objective.per_literal)
           : is_complete(best) ? best.size - 1
                               : INT32_MAX;
  };
  const auto keep_better = [&](Result& best, Result other) {
    prune::accumulate(best.statistics, other.statistics);
    other.statistics = best.statistics;
    if (objective.rank(other.score) < objective.rank(best.score)) best = std::move(other);
  };
  Result best = learn_apart(task, options, tally, seconds / 4);
  Status apart = best.status;
  options.wcnf = nullptr;
  const bool only_complete = !options.noisy && is_complete(best.score);
  problem.space.max_literals = std::min(problem.space.max_literals, most_literals(best.score));
  Result together;
  together.status = Status::optimal;
  learn_target(problem, options, seconds - watch.seconds(), tally, together, only_complete);
  const Status status = together.status;
  if (status > Status::incomplete)
    best.notes.emplace_back(
        "the search for head_preds that call each other was not finished, so a better program may exist");
  keep_better(best, std::move(together));
  if (apart == Status::timeout && status <= Status::incomplete) {
    Result again = learn_apart(task, options, tally, seconds - watch.seconds(), most_literals(best.score));
    apart = again.status;
    keep_better(best, std::move(again));
  }
  const Status weakest = weaker(apart, status);
  best.status = weakest > Status::incomplete          ? weakest
                : options.noisy || best.score.fn == 0 ? Status::optimal
                                                      : Status::incomplete;
  if (weakest <= Status::incomplete)
    std::erase_if(best.notes, [](const std::string& note) { return note.ends_with("may exist"); });
  return best;
}

void check_options(const Task::Parts& task, const LearnOptions& options) {
  if (std::isnan(options.timeout_seconds) || options.threads < 0)
    throw InputError("the timeout must be a number, and the threads not negative");
  if (options.rule_limit.value_or(1) < 1) throw InputError("the limit on rules must be at least 1");
  if (options.rule_limit && task.problems.size() > 1)
    throw InputError("--rule-limit is not supported together with several head_preds");
  if (task.together) search::refuse_unsupported(*task.together, options);
  for (const eval::Problem& problem : task.problems) search::refuse_unsupported(problem, options);
}

}  // namespace

Result learn(const Task& task, const LearnOptions& options) {
  prune::Tally unread;
  return learn(task, options, unread);
}

Result learn(const Task& task, const LearnOptions& options, prune::Tally& tally) {
  constexpr double grace_seconds = 0.4;
  const Task::Parts& parts = task.parts();
  check_options(parts, options);
  const Stopwatch watch;
  const auto time_left = [&] { return options.timeout_seconds - watch.seconds(); };
  LearnOptions settled = options;
  settled.noisy = options.noisy || options.balanced || task.noisy();
  settled.functional_test = options.functional_test || parts.files.bias.functional;
  if (!parts.files.bias.metarules.empty())
    settled.rule_limit = std::min(options.rule_limit.value_or(INT32_MAX), parts.files.bias.max_clauses);
  if (!settled.solver)
    settled.solver = cadical_solver({{"seed", static_cast<int>(options.seed % 2'000'000'000U)}});
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena arena(options.threads == 0 ? cores : std::min(options.threads, cores));
  Result result = arena.execute([&] {
    return parts.together ? learn_together(parts, *parts.together, settled, tally, time_left())
                          : learn_apart(parts, settled, tally, time_left());
  });
  const bool stopped = options.stop.stop_requested();
  const double seconds = grace_seconds + (stopped ? 0 : std::max(0.0, time_left()));
  if (!result.program.empty())
    arena.execute([&] { retest(task, seconds, stopped ? std::stop_token() : options.stop, result); });
  result.statistics.seconds.load = task.parts().load_seconds;
  result.statistics.seconds.total = task.parts().load_seconds + watch.seconds();
  return result;
}

}  // namespace musper
