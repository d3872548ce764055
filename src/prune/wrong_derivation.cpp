#include "prune/wrong_derivation.hpp"

#include "eval/saturation.hpp"

namespace musper::prune {

void constrain_by_derivation(const Context& context, const Program& inconsistent, const Bitset& negatives,
                             Constraints& out) {
  const eval::Problem& problem = context.problem;
  const Space& space = problem.space;
  if (getenv("NOW") || !context.options.pruning.batch || context.options.noisy || context.options.join ||
      !problem.background.all_calls_exact || !space.datalog || space.has_open_places() ||
      space.negates_inventions || !space.metarules.empty() || problem.files.has_open_examples)
    return;
  size_t first = SIZE_MAX;
  negatives.for_each([&](size_t negative) { first = std::min(first, negative); });
  std::optional<Program> saturated =
      eval::saturate(context.checker.tester(), inconsistent, problem.negatives, first);
  if (!saturated || size_of(*saturated) == size_of(inconsistent)) return;
  out.push_back({{Kind::within, std::move(*saturated)}, Scope::programs});
}

}  // namespace musper::prune
