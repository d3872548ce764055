#include "api/test.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "api/program_run.hpp"

namespace musper {
namespace {

/// Nothing if there are few examples, or if one stays undecided. SWI-Prolog answers one call at a time
/// anyway.
std::optional<Verdict> test_in_parallel(const Task::Parts& task, const Text& program,
                                        const std::stop_token& stop) {
  constexpr size_t least_share = 2000;
  size_t count = 0;
  for (const Examples& examples : task.files.examples)
    count += examples.positive.size() + examples.negative.size();
  const size_t shares =
      std::min(count / least_share, static_cast<size_t>(tbb::this_task_arena::max_concurrency()));
  if (shares < 2 || task.files.database.swipl) return std::nullopt;
  std::vector<TestReport> reports(shares);
  tbb::parallel_for(size_t{0}, shares, [&](size_t share) {
    ProgramRun run(task, program, stop);
    run.ask_examples();
    run.keep_share(share, shares);
    reports[share] = run.plain_report();
  });
  Score all;
  for (const TestReport& report : reports) {
    if (!report.undecided.empty()) return std::nullopt;
    all = all + report.score;
  }
  all.size = reports[0].score.size;
  return Verdict{all, reports[0].tabled};
}

}  // namespace

TestReport test(const Task& task, const Text& program, const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask_examples();
  TestReport report = run.report(true);
  report.warnings = run.undefined_predicates();
  return report;
}

std::vector<std::optional<bool>> predict(const Task& task, const Text& program, const Text& atoms,
                                         const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask(atoms);
  run.report(true);
  return run.answers();
}

Verdict test_until_undecided(const Task& task, const Text& program, const std::stop_token& stop) {
  if (std::optional<Verdict> verdict = test_in_parallel(task.parts(), program, stop))
    return std::move(*verdict);
  ProgramRun run(task.parts(), program, stop);
  run.ask_examples();
  TestReport report = run.report(false);
  return {report.undecided.empty() ? std::optional(report.score) : std::nullopt, std::move(report.tabled)};
}

}  // namespace musper
