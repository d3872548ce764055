// Once `f(A):- red(A).` entails no negative, `f(A):- red(A),big(A).` has nothing to offer. Sound because a
// specialisation covers no more positives and is no smaller. One of several rules may tie, so those stay if
// every optimal program is wanted.
#include "prune/rules.hpp"

namespace musper::prune {

bool specialisations_of_consistent(const Context& context, const Program& hypothesis,
                                   const eval::TestResult& result, Constraints& out) {
  const bool single = context.job.single_rule();
  if (!result.accepted || !result.negatives.none() || !context.checker.tester().logical() ||
      context.checker.tester().negates() || (!single && context.options.all_optimal))
    return false;
  // A part that is no rule on its own still needs others, and then a specialisation may do without them.
  if (context.space.parts && context.problem.space.lacking(hypothesis[0]) != 0) return false;
  out.push_back({{Kind::specialisation, hypothesis},
                 single ? Scope::single_rules : Scope::programs,
                 Role::disjunct,
                 context.job.size});
  return true;
}

}  // namespace musper::prune
