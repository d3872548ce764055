#include "search/schedule.hpp"

#include <cassert>

namespace musper::search {

std::vector<Pass> Schedule::passes(int size) const {
  using enum prune::Role;
  if (strategy_.aim.only_complete && size < strategy_.aim.least_size) return {};
  if (strategy_.aim.only_complete) return {{size, {{whole, size, 2, SIZE_MAX}}}};
  if (!strategy_.staggered) return {{size, {{disjunct, size}, {disjunct, size, 2, SIZE_MAX}}}};
  assert(problem_.space.shortest_body() > 0 && "each further rule of a union takes two literals");
  Pass pass{size, {{disjunct, size - lag(1)}, {whole, size}, {whole, size, 2, SIZE_MAX}}};
  if (!rations_unions()) std::ranges::copy(programs_for_unions(size), std::back_inserter(pass.requests));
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

std::vector<Request> Schedule::programs_for_unions(int size) const {
  std::vector<Request> requests;
  for (int rules = 2; rules <= problem_.space.max_rules; ++rules)
    requests.push_back(
        {prune::Role::disjunct, size - lag(rules), static_cast<size_t>(rules), static_cast<size_t>(rules)});
  return requests;
}

/// A union of at most max_rules rules is a whole program of its size, unless the bias's constraints exclude
/// it. So a program is needed as a disjunct only beside so many further rules that there are more, each of
/// two literals at least.
int Schedule::lag(int rules) const {
  if (!strategy_.staggered) return 0;
  const bool fills_up = rules > 1 && problem_.files.bias.constraints.empty();
  return std::max(rules <= 2 ? 2 : 4, fills_up ? 2 * (problem_.space.max_rules + 1 - rules) : 0);
}

bool Schedule::is_wanted(int size) const {
  const Space& space = problem_.space;
  const int useful = prune::largest_useful(problem_, combiner_);
  // Below the least size of a complete program, a search can beat only an incomplete one.
  const bool needs_complete =
      strategy_.aim.only_complete || combiner_.best().tp == std::ssize(problem_.positives);
  if (needs_complete && useful < strategy_.aim.least_size) return false;
  // While only max_literals bounds the size, a lone disjunct may be the best that there is.
  const int longest = std::max(lag(std::min(2, space.max_rules)), lag(space.max_rules));
  return size - (useful == space.max_literals ? longest : 0) <= useful && size - longest <= space.largest();
}

}  // namespace musper::search
