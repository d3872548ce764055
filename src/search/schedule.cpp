#include "search/schedule.hpp"

namespace musper::search {

std::vector<Stage> Schedule::stages(int size, const combine::Candidate& best) const {
  using enum prune::Role;
  if (problem_.only_complete) return {{size, {{whole, size, 2, SIZE_MAX}}}};
  if (!staggered_) return {{size, {{part, size}, {part, size, 2, SIZE_MAX}}}};
  const Stage stage{size,
                    {{part, size - lag(1)},
                     {whole, size},
                     {whole, size, 2, SIZE_MAX},
                     {part, size - lag(2), 2, 2},
                     {part, size - lag(3), 3, SIZE_MAX}}};
  const bool exact = problem_.background.all_calls_exact;
  const combine::Objective objective = prune::objective_of(problem_, options_);
  const auto positives = static_cast<int>(problem_.positives.size());
  if (options_.noisy && 3 * objective.saving(best) < objective.saving(positives, 0, 0))
    return {{size + 1, {{guess, size + 1, 2, SIZE_MAX, !exact}}}, stage};
  if (exact) return {stage};
  // Programs that need resolution are slow to test and seldom the answer. So the others are searched a size
  // ahead, which finds the usual answer early and proves nothing.
  return {{size + 1, {{whole, size + 1, 2, SIZE_MAX, true}}}, stage};
}

bool Schedule::is_wanted(int size, const combine::Candidate& best) const {
  const Space& space = problem_.space;
  const int useful = prune::largest_useful(problem_, options_, best);
  // While only max_literals bounds the size, a lone part may be the best that there is.
  const int longest = lag(space.max_rules);
  return size - (useful == space.max_literals ? longest : 0) <= useful && size - longest <= space.largest();
}

bool Schedule::suits_dual_bound(int size, const combine::Candidate& best) const {
  const bool complete =
      best.tp == static_cast<int>(problem_.positives.size()) - problem_.contradicted.count();
  // Once there is no room for two new rules, the plain bound is as tight.
  return suits_duals() && !options_.noisy && complete && 2 * size < best.size;
}

bool Schedule::suits_core_bound() const {
  return suits_duals() && options_.noisy && !options_.join && !options_.rule_limit;
}

bool Schedule::suits_duals() const {
  return options_.pruning.bound && !options_.all_optimal && !problem_.space.has_programs() &&
         !problem_.space.needs_filling();
}

}  // namespace musper::search
