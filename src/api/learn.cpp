#include "api/learn.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <cmath>

#include "api/certify.hpp"
#include "api/sequence.hpp"
#include "api/targets.hpp"
#include "api/test.hpp"
#include "combine/objective.hpp"
#include "logic/machine_limits.hpp"
#include "logic/tuning.hpp"

namespace musper {
namespace {

/// After a stop: how far from the optimum the answer can be.
void note_gap(Result& result, bool noisy) {
  if (result.status <= Status::incomplete || result.status == Status::unproved) return;
  if (!result.lower_bound) {
    result.notes.emplace_back("no program in the space is complete");
    return;
  }
  const std::string own = noisy || result.score.fn == 0
                              ? fmt::format("; this one {} {:g}", noisy ? "costs" : "has", result.cost)
                              : "";
  result.notes.push_back(
      noisy ? fmt::format("lower bound: no program in the space costs less than {:g}{}", *result.lower_bound,
                          own)
            : fmt::format("lower bound: no complete program in the space has fewer than {:g} literals{}",
                          *result.lower_bound, own));
}

/// Runs the printed text by resolution, which also shows whether Prolog must table it.
void retest(const Task& task, const LearnOptions& options, double seconds, const std::stop_token& stop,
            Result& result) {
  const search::Watchdog watchdog(seconds, UINT64_MAX, stop);
  try {
    const Verdict verdict = test_until_undecided(
        task, {fmt::format("{}\n", fmt::join(result.program, "\n")), "the learned program"},
        watchdog.token());
    result.tabled = verdict.tabled;
    // The search has counted random atoms for negatives.
    if (verdict.score && task.parts().files.bias.sampled_negatives > 0)
      std::tie(result.score.tn, result.score.fp) = std::tie(verdict.score->tn, verdict.score->fp);
    if (!verdict.score || *verdict.score == result.score) return;
    result.notes.emplace_back(
        "run as Prolog, the program scores differently than in the search, so some background predicate "
        "raises errors or depends on how it is called; declare its direction. The counts are Prolog's");
    result.score = *verdict.score;
    result.status = weaker(result.status, Status::unproved);
    result.cost = combine::Objective::of(options, result.score).value(result.score);
    result.lower_bound = 0;
  } catch (const Cancelled&) {
    result.notes.emplace_back(
        "there was no time to test the final program again; the counts are those of the search");
  }
}

}  // namespace

void check_options(const LearnOptions& options) {
  if (std::isnan(options.timeout_seconds) || options.threads < 0)
    throw InputError("the timeout must be a number, and the threads not negative");
  if (options.rule_limit.value_or(1) < 1) throw InputError("the limit on rules must be at least 1");
  for (const double weight :
       {options.weights.literal, options.weights.false_negative, options.weights.false_positive}) {
    if (!(weight >= 0.001 && weight <= 10'000))
      throw InputError(
          fmt::format("the cost of a literal or an error must be from 0.001 to 10000, not {}", weight));
  }
}

SolverFactory solver_of(const LearnOptions& options) {
  return options.solver ? options.solver
                        : cadical_solver({{"seed", static_cast<int>(options.seed % 2'000'000'000U)}});
}

tbb::task_arena arena_for(const LearnOptions& options) {
  const int cores = available_cores();
  return {options.threads == 0 ? cores : std::min(options.threads, cores)};
}

Result learn(const Task& task, const LearnOptions& options) {
  prune::Tally unread;
  return learn(task, options, unread);
}

Result learn(const Task& task, const LearnOptions& options, prune::Tally& tally) {
  const Task::Parts& parts = task.parts();
  check_options(options);
  const Stopwatch watch;
  const LearnOptions settled = settled_options(parts, options);
  if (options.proof) prepare_proof(parts, settled, *options.proof);
  if (parts.files.is_sequence) return learn_sequence(task, options, tally);
  std::atomic<double> deadline = options.timeout_seconds;
  const std::stop_callback on_stop(options.stop,
                                   [&] { deadline = std::min(deadline.load(), watch.seconds()); });
  const auto time_left = [&] { return deadline - watch.seconds(); };
  tbb::task_arena arena = arena_for(options);
  Result result = arena.execute([&] { return learn_targets(parts, options, time_left(), tally).result(); });
  const bool stopped = options.stop.stop_requested();
  // The search may have taken some time past the deadline too.
  const double seconds = std::max(tuning::least_retest_seconds, tuning::late_seconds + time_left());
  if (!result.program.empty())
    arena.execute(
        [&] { retest(task, settled, seconds, stopped ? std::stop_token() : options.stop, result); });
  if (result.program.empty() && parts.files.bias.sampled_negatives > 0) {
    result.score.tn = 0;
    for (const Examples& examples : parts.files.examples)
      result.score.tn += static_cast<int>(examples.negative.size());
  }
  note_gap(result, settled.noisy);
  if (options.proof) result.proof = certify(parts, settled, *options.proof, result, time_left());
  result.statistics.seconds.load = task.parts().load_seconds;
  result.statistics.seconds.total = task.parts().load_seconds + watch.seconds();
  return result;
}

}  // namespace musper
