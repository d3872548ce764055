// These two programs differ only in the order of an invention's arguments:
//
//     f(A):- inv1(A,B),red(B).        inv1(A,B):- link(A,B),big(A).
//     f(A):- inv1(B,A),red(B).        inv1(A,B):- link(B,A),big(B).
//
// Others differ only in the numbers of their inventions. So it is enough to search the programs in which each
// invention has a call from an earlier predicate that passes the head's variables first, and in their order.
//
// Sound because any program can be made one of those. Number the inventions as a search from the targets
// reaches them, and then reorder each one's inputs, and its outputs, to suit the call that reached it. That
// changes no head of an earlier predicate, and no renaming of a body's other variables undoes it.
#include "prune/rules.hpp"

namespace musper::prune {

bool invention_order(musp::Checker& checker, const LearnOptions& options, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  const Space& space = problem.space;
  if (space.has_programs() && space.invented_arity > 0 && !options.all_optimal && !space.has_open_places() &&
      !space.passes_inventions() && !problem.background.has_inexact_modes &&
      problem.files.bias.constraints.empty())
    out.push_back({{Kind::unordered, {Rule()}}, Scope::programs});
  return false;
}

}  // namespace musper::prune
