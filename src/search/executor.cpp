#include "search/executor.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <numeric>
#include <thread>

#include "logic/tuning.hpp"

namespace musper::search {
namespace {

/// The pieces that are expected to take longest come first. Nothing but the schedule depends on it.
std::vector<size_t> order_of(const Round& round, Roster& roster, size_t positives) {
  const double seconds_per_solution = 1e-8 * static_cast<double>(positives);
  std::vector<double> seconds;
  for (const Round::Turn& turn : round.turns) seconds.push_back(roster.loop(turn.loop).expected_seconds());
  for (const Round::Settlement& settlement : round.settlements)
    seconds.push_back(seconds_per_solution * settlement.family.rank.solutions);
  std::vector<size_t> order(seconds.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t at) { return seconds[at]; });
  return order;
}

}  // namespace

Executor::Executor()
    : threads_(static_cast<size_t>(tbb::this_task_arena::max_concurrency())), seats_(threads_) {}

std::vector<family::Findings> Executor::run(Round& round, Roster& roster, const Known& known,
                                            const std::function<void()>& meanwhile) {
  std::vector<prune::Context> contexts;
  for (const Round::Turn& turn : round.turns) contexts.push_back(known.context_for(turn.job));
  for (const Round::Settlement& settlement : round.settlements)
    contexts.push_back(known.context_for(settlement.job));
  std::vector<family::Findings> findings(contexts.size());
  if (contexts.empty()) return findings;
  const auto run_piece = [&](size_t at) {
    const prune::Context& context = contexts[at];
    if (at < round.turns.size()) {
      const Round::Turn& turn = round.turns[at];
      return roster.loop(turn.loop).run(context, known.store, turn.share, turn.hypotheses, findings[at]);
    }
    family::Family& family = round.settlements[at - round.turns.size()].family;
    family::settle(context, known.stems_for(context.job.role), std::move(family), findings[at]);
  };

  const std::vector<size_t> order = order_of(round, roster, contexts[0].problem.positives.size());
  const std::thread::id caller = std::this_thread::get_id();
  std::exception_ptr from_meanwhile;
  Stopwatch since_report;
  const auto report = [&] {
    if (std::this_thread::get_id() != caller || from_meanwhile ||
        since_report.seconds() < tuning::report_seconds)
      return;
    since_report = {};
    try {
      meanwhile();
    } catch (...) {
      from_meanwhile = std::current_exception();
    }
  };
  std::atomic<size_t> next = 0;
  tbb::parallel_for(size_t{0}, std::min(order.size(), threads_), [&](size_t /*worker*/) {
    try {
      while (next < order.size()) {
        report();
        const Seats::Taken seat(seats_, Seats::Taken::When::one_is_free);
        if (const size_t at = next++; at < order.size()) run_piece(order[at]);
      }
    } catch (const Cancelled&) {
      return;
    }
  });
  if (from_meanwhile) std::rethrow_exception(from_meanwhile);
  return findings;
}

}  // namespace musper::search
