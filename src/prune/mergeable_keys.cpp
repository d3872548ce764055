// If `size(A,B)` gives each A one B, then in
//
//     f(A):- size(A,B),size(A,C),big(B),odd(C).
//
// B and C are equal. Sound because the rule that calls them both B does the same, with fewer variables and no
// more literals. That rule is in the space unless the two are both in the head or share a literal, which the
// encoder checks, or the merge leaves a forbidden singleton. If either is a constant, so is the merged one.
// But a recursive program may not repeat a literal with Aleph's `#`, so there the two may be needed.
#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::prune {

bool mergeable_keys(musp::Checker& checker, const LearnOptions& options, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  const auto takes_values = [](const Predicate& predicate) {
    return predicate.traits.opening && !predicate.traits.numerical;
  };
  const Scope scope =
      std::ranges::any_of(problem.space.predicates, takes_values) ? Scope::single_rules : Scope::all;
  if (!problem.allows_merging()) return false;
  for (PredicateId id = 0; id < problem.space.target; ++id) {
    const Predicate& predicate = problem.space.predicates[id];
    if (!problem.space.offers(id) || predicate.traits.opening || predicate.traits.folding) continue;
    const ArgSet all = first_bits(predicate.arity);
    const Literal first = Literal::head(id, predicate.arity);
    for (ArgSet key = 0; key < all && predicate.arity <= tuning::key_arity; ++key) {
      const eval::Mode& mode = problem.background.relations[id].mode(key);
      // A merge that leaves both literals in place gives a tie, not a smaller rule.
      if (mode.use != eval::Use::exact || !mode.single ||
          (options.all_optimal && std::popcount(all & ~key) > 1))
        continue;
      Renaming other = identity_renaming;
      for_each_bit(all & ~key, [&](int at) { other[at] = static_cast<Var>(predicate.arity + at); });
      const Rule pair{.body = {first, first.renamed(other)}};
      for_each_bit(all & ~key, [&](int at) {
        if (problem.space.is_one_type(predicate.types[at]))
          out.push_back({{Kind::mergeable, {pair}, bit(at) | bit(other[at])}, scope});
      });
    }
  }
  return false;
}

}  // namespace musper::prune
