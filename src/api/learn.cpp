#include "musper/learn.hpp"

#include <fmt/format.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "api/combinations.hpp"
#include "api/diagnosis.hpp"
#include "api/task_parts.hpp"
#include "api/test.hpp"
#include "search/answer.hpp"
#include "search/describe.hpp"

namespace musper {
namespace {

Score operator+(const Score& a, const Score& b) {
  return {a.size + b.size, a.tp + b.tp, a.fn + b.fn, a.tn + b.tn, a.fp + b.fp};
}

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
    const TestReport report = test_until_undecided(
        task, {fmt::format("{}\n", fmt::join(result.program, "\n")), "the learned program"},
        watchdog.token());
    result.tabled = report.tabled;
    if (report.score == result.score || !report.undecided.empty()) return;
    result.notes.emplace_back(
        "run as Prolog, the program scores differently than in the search, so some background predicate "
        "raises errors or depends on how it is called; declare its direction. The counts are Prolog's");
    result.score = report.score;
    result.status = weaker(result.status, Status::unproved);
  } catch (const Cancelled&) {
    result.notes.emplace_back(
        "there was no time to test the final program again; the counts are those of the search");
  }
}

/// Whether --grow has reason and room to search again.
bool can_grow(const eval::Problem& problem, const search::Answer& answer) {
  const int unavoidable = problem.contradicted.count();
  return answer.outcome.status <= Status::incomplete && answer.score.fn + answer.score.fp > unavoidable &&
         problem.space.grown();
}

void learn_target(const eval::Problem& given, LearnOptions options, double seconds, Result& result) {
  search::Watchdog watchdog(seconds, options.memory_limit_bytes, options.stop, given.files.database.swipl);
  options.stop = watchdog.token();
  eval::Problem problem = given;
  problem.space.max_rules = std::min(problem.space.max_rules, options.rule_limit.value_or(INT32_MAX));
  search::Answer answer = search::find_answer(problem, options, watchdog);
  while (options.grow && can_grow(problem, answer)) {
    // A program of the smaller space is one of the larger, so it bounds the new search from the start.
    problem.space = problem.space.grown().value_or(problem.space);
    const search::Outcome before = std::move(answer.outcome);
    answer = search::find_answer(problem, options, watchdog, before.best);
    prune::accumulate(answer.outcome.statistics, before.statistics);
  }
  result.max_vars = std::max(result.max_vars, problem.space.max_vars);
  result.max_body = std::max(result.max_body, problem.space.max_body);
  append(result, problem, answer);
  for (std::string& note : diagnose(problem, options, answer.outcome)) {
    if (std::count(result.notes.begin(), result.notes.end(), note) == 0)
      result.notes.push_back(std::move(note));
  }
}

}  // namespace

Result learn(const Task& task, const LearnOptions& options) {
  constexpr double grace_seconds = 0.4;
  check_options(task.parts(), options);
  const Stopwatch watch;
  const auto time_left = [&] { return options.timeout_seconds - watch.seconds(); };
  LearnOptions settled = options;
  settled.noisy = options.noisy || options.balanced || task.noisy();
  if (!settled.solver)
    settled.solver = cadical_solver({{"seed", static_cast<int>(options.seed % 2'000'000'000U)}});
  Result result;
  result.status = Status::optimal;
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena arena(options.threads == 0 ? cores : std::min(options.threads, cores));
  const std::deque<eval::Problem>& problems = task.parts().problems;
  for (size_t at = 0; at < problems.size(); ++at) {
    settled.wcnf = at + 1 == problems.size() ? options.wcnf : nullptr;
    arena.execute([&] {
      learn_target(problems[at], settled, time_left() / static_cast<double>(problems.size() - at), result);
    });
  }
  const bool stopped = options.stop.stop_requested();
  if (!result.program.empty())
    retest(task, grace_seconds + (stopped ? 0 : std::max(0.0, time_left())),
           stopped ? std::stop_token() : options.stop, result);
  result.statistics.seconds.load = task.parts().load_seconds;
  result.statistics.seconds.total = task.parts().load_seconds + watch.seconds();
  return result;
}

}  // namespace musper
