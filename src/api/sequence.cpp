#include "api/sequence.hpp"

#include <fmt/format.h>

#include "api/learn.hpp"
#include "api/learned.hpp"
#include "api/task_parts.hpp"
#include "api/test.hpp"
#include "search/describe.hpp"

namespace musper {
namespace {

Result followed_by(Result all, const Result& next) {
  all.status = weaker(all.status, next.status);
  all.score = all.score + next.score;
  std::ranges::copy(next.program, std::back_inserter(all.program));
  std::ranges::copy(next.tabled, std::back_inserter(all.tabled));
  std::ranges::copy(next.notes, std::back_inserter(all.notes));
  prune::accumulate(all.statistics, next.statistics);
  all.max_vars = std::max(all.max_vars, next.max_vars);
  all.max_body = std::max(all.max_body, next.max_body);
  all.cost += next.cost;
  all.lower_bound = all.lower_bound && next.lower_bound ? std::optional(*all.lower_bound + *next.lower_bound)
                                                        : std::nullopt;
  return all;
}

std::string as_background(const Result& result) {
  std::string text;
  for (const std::string& predicate : result.tabled) text += fmt::format(":- table {}.\n", predicate);
  return text + fmt::format("{}\n", fmt::join(result.program, "\n"));
}

}  // namespace

Result learn_sequence(const Task& task, const LearnOptions& options, prune::Tally& tally) {
  if (options.all_optimal || options.rule_limit || options.start)
    throw InputError("--all-opt, --rule-limit and --start are not supported together with learn_seq");
  const Task::Parts& parts = task.parts();
  const Stopwatch watch;
  Result all;
  all.status = Status::optimal;
  for (size_t number = 0; number < parts.problems.size(); ++number) {
    Result unlearned;
    for (size_t later = number + 1; later < parts.problems.size(); ++later)
      unlearned.score = unlearned.score + search::score_of(parts.problems[later], 0, 0, 0);
    LearnOptions own = options;
    if (options.on_best)
      own.on_best = [&](const Result& best) {
        options.on_best(followed_by(followed_by(all, best), unlearned));
      };
    if (number + 1 < parts.problems.size()) own.wcnf = nullptr;
    own.timeout_seconds =
        (options.timeout_seconds - watch.seconds()) / static_cast<double>(parts.problems.size() - number);
    try {
      all = followed_by(all, learn(parts.load_stage({number, as_background(all)}, options.stop), own, tally));
    } catch (const Cancelled&) {
      all.status = options.stop.stop_requested() ? Status::interrupted : Status::memory;
      all.score = all.score + search::score_of(parts.problems[number], 0, 0, 0);
    }
  }
  all.statistics.seconds.load = parts.load_seconds;
  all.statistics.seconds.total = parts.load_seconds + watch.seconds();
  return all;
}

}  // namespace musper
