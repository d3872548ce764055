#include "api/test.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <memory>

#include "api/program_run.hpp"

namespace musper {
namespace {

/// For so many threads to test the examples. SWI-Prolog answers one call at a time anyway.
size_t shares_for(const Task::Parts& task) {
  // A lookup in tables takes a microsecond, and a recursion over procedures a hundred times as long.
  const size_t least_share = task.background.has_only_tables ? 200 : 8;
  size_t count = 0;
  for (const Examples& examples : task.files.examples)
    count += examples.positive.size() + examples.negative.size();
  const auto threads = static_cast<size_t>(tbb::this_task_arena::max_concurrency());
  return task.files.database.swipl ? 1 : std::clamp(count / least_share, size_t{1}, threads);
}

}  // namespace

TestReport test(const Task& task, const Text& program, const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask_examples();
  TestReport report = run.report();
  report.warnings = run.undefined_predicates();
  return report;
}

std::vector<std::optional<bool>> predict(const Task& task, const Text& program, const Text& atoms,
                                         const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask(atoms);
  run.report();
  return run.answers();
}

Verdict test_until_undecided(const Task& task, const Text& program, const std::stop_token& stop) {
  std::vector<std::unique_ptr<ProgramRun>> runs(shares_for(task.parts()));
  std::vector<TestReport> reports(runs.size());
  const auto is_decided = [](const TestReport& report) { return report.undecided.empty(); };
  // All shares take the same remedies, so the verdict does not depend on their number.
  for (bool has_remedy = true; has_remedy;) {
    tbb::parallel_for(size_t{0}, runs.size(), [&](size_t share) {
      if (!runs[share]) {
        runs[share] = std::make_unique<ProgramRun>(task.parts(), program, stop);
        runs[share]->ask_examples(share, runs.size());
      }
      reports[share] = runs[share]->attempt();
    });
    if (std::ranges::all_of(reports, is_decided)) break;
    for (const std::unique_ptr<ProgramRun>& run : runs) has_remedy = run->take_next_remedy();
  }
  Score all;
  for (const TestReport& report : reports) all = all + report.score;
  all.size = reports[0].score.size;
  return {std::ranges::all_of(reports, is_decided) ? std::optional(all) : std::nullopt,
          std::move(reports[0].tabled)};
}

}  // namespace musper
