// With `inv1(A,B):- edge(B,A).` as the only rule for inv1, each call of it can be that literal instead. Sound
// because the program then entails the same and is smaller, and its other rules keep their lengths and their
// variables. It is in the space unless the bias has constraints, or a literal that now comes twice leaves a
// forbidden singleton. Bounds on what a rule must entail could fail once the program falls apart into rules.
#include "prune/rules.hpp"

namespace musper::prune {

bool aliases(musp::Checker& checker, const LearnOptions&, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  const Space& space = problem.space;
  if (!space.has_programs() || !space.singletons || space.negates_inventions || space.has_open_places() ||
      space.rule_bounds.least_positives > 1 || space.rule_bounds.limits_errors() ||
      problem.background.has_inexact_modes || !problem.files.bias.constraints.empty() ||
      space.passes_inventions())
    return false;
  if (space.invented_arity > 0) out.push_back({{Kind::alias, {Rule()}}, Scope::programs});
  return false;
}

}  // namespace musper::prune
