// An invention with one rule and no recursion is needless if its body can take the place of its calls. That
// is so for `inv1(A,B):- edge(B,A).` however often it is called, and for a longer rule if it is called once,
// and the caller stays within max_body and max_vars.
//
// Sound because the program then entails the same and is smaller. Literals that no longer hang together with
// the head are always true or always false, so either they or their rule can go. The smaller program is in
// the space unless the bias has constraints, or a literal that now comes twice leaves a forbidden singleton.
// Bounds on what a rule must entail could fail once the program falls apart into rules.
#include "prune/rules.hpp"

namespace musper::prune {

bool unfolding(musp::Checker& checker, const LearnOptions&, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  const Space& space = problem.space;
  if (!space.has_programs() || !space.singletons || space.negates_inventions || space.has_open_places() ||
      space.rule_bounds.least_positives > 1 || space.rule_bounds.limits_errors() ||
      problem.background.has_inexact_modes || !problem.files.bias.constraints.empty() ||
      space.passes_inventions())
    return false;
  if (space.invented_arity > 0) out.push_back({{Kind::unfoldable, {Rule()}}, Scope::programs});
  return false;
}

}  // namespace musper::prune
