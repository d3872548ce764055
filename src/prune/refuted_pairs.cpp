// No rule with `odd(A),even(A)` in its body ever fires. Sound because the background knowledge alone refutes
// the pair. These are looked for only when MUSP search, which finds them as they are needed, is off.
#include <set>

#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::prune {

bool refuted_pairs(musp::Checker& checker, const LearnOptions& options, Constraints& out) {
  const Space& space = checker.problem().space;
  const auto refute = [&](const Rule& rule) {
    const bool refuted = checker.fails({rule}, musp::totally_incomplete);
    if (refuted) out.push_back({{Kind::dead_rule, {rule}}});
    return refuted;
  };
  std::set<Rule> seen;
  for (PredicateId id = 0; id < space.target && !options.pruning.musp; ++id) {
    const Literal first = Literal::head(id, space.predicates[id].arity);
    if (!space.offers(id) || refute({.body = {first}}) || first.arity() > tuning::refuted_pair_arity)
      continue;
    const VarTypes types = space.types_of({.body = {first}});
    for (PredicateId other = id; other < space.target; ++other) {
      const int arity = space.predicates[other].arity;
      if (!space.offers(other) || arity > tuning::refuted_pair_arity || seen.size() > tuning::refuted_pairs)
        continue;
      for (const Literal second :
           space.literals_of(other, types, std::min(space.max_vars, first.arity() + arity - 1))) {
        const Rule pair{.body = {first, second}};
        if (second != first && pair.connected() && seen.insert(canonical(pair)).second) refute(pair);
      }
    }
  }
  return false;
}

}  // namespace musper::prune
