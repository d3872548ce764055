// Two ways to prove the best union of rules optimal, long before the search by size would. Both go through
// the remaining sizes in Role::improvement, under bounds that the dual values of the known rules give.
#include "combine/core_bound.hpp"
#include "search/search.hpp"

namespace musper::search {

/// Searches the sizes from `size` on for a rule that violates the dual bound of the known rules. If there is
/// none, the best union is optimal. One that turns up joins the pool, which gives a new bound to try.
bool Search::is_proved_by_dual_bound(int size) {
  constexpr int attempts = 4;
  for (int attempt = 0; attempt < attempts && schedule_.suits_dual_bound(size, combiner_.best()); ++attempt) {
    dual_bound_ = combine::DualBound::find(combiner_.rules().members(), combiner_.best().size, options_.stop);
    if (!dual_bound_) return false;
    dual_bound_version_ = combiner_.version();
    checker_.start_with(dual_bound_->support());
    int reached = size;
    for (int later = size; is_wanted(later); ++later) exhaust(Schedule::improvements(reached = later));
    dual_bound_.reset();
    // A better program holds a violating rule, and none is smaller than the size that was reached.
    if (combiner_.version() == dual_bound_version_ || combiner_.best().size <= reached) return true;
    forget_improvements();
    combine(combine::Combiner::Effort::thorough, options_.stop);
  }
  return false;
}

/// Under noise, a few positives may be enough to show that no union of the known rules is better. This
/// searches the sizes from `size` on as if there were no others, which prunes far more. Sound because a
/// program costs no less on all the positives than on some.
bool Search::is_proved_on_few_positives(int size) {
  // Tries that fail may take two thirds of the work so far.
  while (schedule_.suits_core_bound() && 3 * wasted_steps_ <= 2 * exact_steps_) {
    {
      const Timing timing(statistics_.seconds.combine);
      counted_ = combine::positives_for_proof(combiner_.rules().members(), combiner_.objective(),
                                              combiner_.best(), options_.stop);
    }
    if (!counted_) return false;
    checker_.start_with(*counted_);
    const uint64_t steps_before = exact_steps_;
    if (holds_from(size)) return true;
    counted_.reset();
    wasted_steps_ += 1 + exact_steps_ - steps_before;
    forget_improvements();
  }
  return false;
}

/// Whether the core bound on the counted positives survives the rules of each further size.
bool Search::holds_from(int size) {
  const auto is_proved = [&] {
    const Timing timing(statistics_.seconds.combine);
    return combine::CoreBound::find(combiner_.rules().members(), combiner_.objective(), combiner_.best(),
                                    *counted_, options_.stop)
        .proved;
  };
  for (; is_wanted(size); ++size) {
    exhaust(Schedule::improvements(size));
    if (is_proved()) continue;
    // A better program is easier to prove best.
    const int64_t saving = combiner_.objective().saving(combiner_.best());
    combine(combine::Combiner::Effort::thorough, options_.stop);
    if (combiner_.objective().saving(combiner_.best()) == saving || !is_proved()) return false;
  }
  return true;
}

void Search::forget_improvements() {
  restart(prune::Role::improvement);
  store_.forget_if([](const prune::Constraint& known) { return known.role == prune::Role::improvement; });
}

}  // namespace musper::search
