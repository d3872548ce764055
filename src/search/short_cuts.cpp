#include "search/short_cuts.hpp"

#include <cassert>

#include "combine/core_bound.hpp"
#include "logic/tuning.hpp"

namespace musper::search {

bool BreakingDualBound::wants(int size) const {
  return explorer_.combiner().version() == version_ && schedule_.is_wanted(size);
}

bool BreakingDualBound::is_worth_trying() const {
  const eval::Problem& problem = explorer_.problem();
  const Candidate& best = explorer_.combiner().best();
  const bool complete = best.tp == static_cast<int>(problem.positives.size()) - problem.contradicted.count();
  // Once there is no room for two new rules, the bound by partners is as tight.
  return explorer_.strategy().dual_bound && complete && 2 * (known_.rules_up_to + 1) < best.size;
}

bool BreakingDualBound::proves_best(const prune::Knowledge& known) {
  const combine::Combiner& combiner = explorer_.combiner();
  known_ = known;
  for (int attempt = 0; attempt < tuning::dual_attempts && is_worth_trying(); ++attempt) {
    assert(!explorer_.problem().space.has_programs() && "every program is a union of rules");
    known_.dual_bound =
        combine::DualBound::find(combiner.rules().members(), combiner.best().size, explorer_.stop());
    if (!known_.dual_bound) return false;
    version_ = combiner.version();
    explorer_.start_with(known_.dual_bound->support());
    int reached = known.rules_up_to + 1;
    for (int size = reached; wants(size); ++size) {
      reached = size;
      explorer_.exhaust({size, {{prune::Role::violator, size}}}, *this);
      if (wants(size) && !explorer_.strategy().join) explorer_.note_none_below(size + 1);
    }
    // A better program holds a violating rule, and none is smaller than the size that was reached.
    if (combiner.version() == version_ || combiner.best().size <= reached)
      return explorer_.tally().note(prune::Pruner::proof_by_dual_bound);
    explorer_.forget(prune::Role::violator);
    explorer_.combine(Effort::thorough);
  }
  return false;
}

bool OnFewPositives::proves_best(const prune::Knowledge& known) {
  const combine::Combiner& combiner = explorer_.combiner();
  known_ = known;
  // Tries that fail may take two thirds of the work so far.
  while (explorer_.strategy().few_positives && 3 * wasted_steps_ <= 2 * explorer_.steps()) {
    assert(!explorer_.problem().space.has_programs() && !explorer_.strategy().join &&
           "every program is a union of ordinary rules");
    {
      const Timing timing(explorer_.statistics().seconds.combine);
      known_.counted = combine::positives_for_proof(combiner.rules().members(), combiner.objective(),
                                                    combiner.best(), explorer_.stop());
    }
    if (!known_.counted) return false;
    explorer_.start_with(*known_.counted);
    const uint64_t steps_before = explorer_.steps();
    if (survives_each_size(*known_.counted))
      return explorer_.tally().note(prune::Pruner::proof_on_few_positives);
    wasted_steps_ += 1 + explorer_.steps() - steps_before;
    explorer_.forget(prune::Role::counted);
  }
  return false;
}

/// Whether the core bound on the counted positives survives the rules of each further size.
bool OnFewPositives::survives_each_size(const Bitset& counted) {
  const combine::Combiner& combiner = explorer_.combiner();
  const combine::Objective& objective = combiner.objective();
  const auto is_proved = [&] {
    const Timing timing(explorer_.statistics().seconds.combine);
    return combine::CoreBound::find(combiner.rules().members(), objective, combiner.best(), counted,
                                    explorer_.stop())
        .proved;
  };
  for (int size = known_.rules_up_to + 1; wants(size); ++size) {
    explorer_.exhaust({size, {{prune::Role::counted, size}}}, *this);
    if (!is_proved()) {
      // A better program is easier to prove best.
      const int64_t saving = objective.saving(combiner.best());
      explorer_.combine(Effort::thorough);
      if (objective.saving(combiner.best()) == saving || !is_proved()) return false;
    }
    if (wants(size)) explorer_.note_none_below(size + 1);
  }
  return true;
}

}  // namespace musper::search
