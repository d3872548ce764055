#include "search/schedule.hpp"

#include <cassert>

namespace musper::search {

std::vector<Pass> Schedule::passes(int size) const {
  using enum prune::Role;
  if (strategy_.only_complete) return {{size, {{whole, size, 2, SIZE_MAX}}}};
  if (!strategy_.staggered) return {{size, {{disjunct, size}, {disjunct, size, 2, SIZE_MAX}}}};
  assert(problem_.space.shortest_body() > 0 && "each further rule of a union takes two literals");
  const Pass pass{size,
                  {{disjunct, size - lag(1)},
                   {whole, size},
                   {whole, size, 2, SIZE_MAX},
                   {disjunct, size - lag(2), 2, 2},
                   {disjunct, size - lag(3), 3, SIZE_MAX}}};
  const bool exact = problem_.background.all_calls_exact;
  const prune::Region quick = exact ? prune::Region::all : prune::Region::joins_only;
  const combine::Objective& objective = combiner_.objective();
  const auto positives = static_cast<int>(problem_.positives.size());
  if (objective.noisy && 3 * objective.saving(combiner_.best()) < objective.saving(positives, 0, 0))
    return {{size + 1, {{guess, size + 1, 2, SIZE_MAX, quick}}}, pass};
  if (exact) return {pass};
  // Programs that need resolution are slow to test and seldom the answer. So the others are searched a size
  // ahead, which finds the usual answer early and proves nothing.
  return {{size + 1, {{whole, size + 1, 2, SIZE_MAX, quick}}}, pass};
}

bool Schedule::is_wanted(int size) const {
  const Space& space = problem_.space;
  const int useful = prune::largest_useful(problem_, combiner_);
  // While only max_literals bounds the size, a lone disjunct may be the best that there is.
  const int longest = lag(space.max_rules);
  return size - (useful == space.max_literals ? longest : 0) <= useful && size - longest <= space.largest();
}

}  // namespace musper::search
