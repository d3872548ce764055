#include "search/search.hpp"

#include "search/by_size.hpp"
#include "search/describe.hpp"
#include "search/joining.hpp"

namespace musper::search {
namespace {

Status run_phases(Explorer& explorer) {
  explorer.start();
  bool has_all_parts = true;
  try {
    BySize(explorer).run();
    has_all_parts = !explorer.strategy().join || Joining(explorer).run();
  } catch (const ProofLost&) {
    explorer.go_on_without_proof();
  }
  explorer.check_trust();
  const combine::Combiner& combiner = explorer.combiner();
  if (combiner.lacks_room() || explorer.dropped_candidates() || !has_all_parts) return Status::memory;
  return combiner.objective().status_at_end(static_cast<int>(explorer.problem().positives.size()) -
                                            combiner.best().tp);
}

}  // namespace

Outcome search(const eval::Problem& problem, const Strategy& strategy, const Run& run,
               const std::optional<Candidate>& known) {
  Explorer explorer(problem, strategy, run);
  const combine::Combiner& combiner = explorer.combiner();
  if (known && !is_excluded(problem.space, problem.exclusions, known->program)) {
    explorer.narrowing().note(known->program);
    explorer.combiner().offer(*known);
  }
  Status status = Status::unproved;
  const auto broken_off = [&](bool refuted_trust) {
    return Outcome{status,
                   explorer.size(),
                   combiner.best(),
                   {},
                   explorer.statistics(),
                   {},
                   refuted_trust,
                   false,
                   0,
                   explorer.narrowing().all(),
                   !refuted_trust};
  };
  try {
    status = run_phases(explorer);
  } catch (const TrustRefuted&) {
    return broken_off(true);
  } catch (const SpaceNarrowed&) {
    return broken_off(false);
  } catch (const Cancelled&) {
    status = run.watchdog.reason();
    if (status == Status::memory) explorer.release();
    explorer.salvage();
  } catch (const std::bad_alloc&) {
    status = Status::memory;
    explorer.release();
    explorer.take_last_find();
  }
  run.observer.on_end(combiner);
  return {status,
          explorer.size(),
          combiner.best(),
          {combiner.ties().begin(), combiner.ties().end()},
          explorer.statistics(),
          explorer.checker().troubles(),
          false,
          status == Status::memory && explorer.dropped_candidates(),
          status <= Status::incomplete ? combiner.objective().cost_to_beat(score_of(problem, combiner.best()))
                                       : explorer.lower_bound(),
          explorer.narrowing().all()};
}

}  // namespace musper::search
