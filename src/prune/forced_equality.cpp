// Whatever the lists are, in
//
//     f(A,B):- head(A,C),cons(D,C,A),tail(D,E),f(E,B).
//
// E is A again. Sound on the conditions of mergeable_keys.cpp: the rule that calls them both A does the same.
// It is no smaller, so this is off where ties are wanted. implied_literal.cpp most often rules it out in
// turn.
#include "eval/consequences.hpp"
#include "logic/bitset.hpp"
#include "prune/pure_parts.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// The first two variables of one type that the part forces to be equal, and that no literal of `whole` holds
/// together. 0 if there are none.
VarSet equal_pair(const Context& context, const Rule& part, const Rule& whole) {
  const Space& space = context.problem.space;
  const VarTypes types = space.types_of(part);
  const auto are_apart = [&](VarSet pair) {
    const auto holds_both = [&](Literal literal) { return is_subset(pair, literal.vars()); };
    return !holds_both(whole.head) && std::ranges::none_of(whole.body, holds_both);
  };
  VarSet found = 0;
  for_each_bit(part.body_vars(), [&](int v) {
    for_each_bit(part.body_vars() & first_bits(v), [&](int w) {
      const VarSet pair = bit(v) | bit(w);
      if (found == 0 && types[v] == types[w] && space.is_one_type(types[v]) && are_apart(pair) &&
          eval::forces_equal(context.checker.tester().oracle(), space, part.body, pair))
        found = pair;
    });
  });
  return found;
}

bool has_equal_pair(const Context& context, const Rule& part) {
  const Program key{canonical(part)};
  if (const std::optional<bool> known = context.caches.forced_equalities.find(key)) return *known;
  const bool has_one = equal_pair(context, key[0], key[0]) != 0;
  context.caches.forced_equalities.store(key, has_one);
  return has_one;
}

}  // namespace

bool forced_equality(const Context& context, const Program& hypothesis, Constraints& out) {
  if (context.options.all_optimal || context.problem.space.has_open_places()) return false;
  const auto judge = [&](const Body& body, size_t rule) -> std::optional<encode::Constraint> {
    const Rule part{.body = body};
    const VarSet pair = has_equal_pair(context, part) ? equal_pair(context, part, hypothesis[rule]) : 0;
    return pair == 0 ? std::nullopt : std::optional(encode::Constraint{Kind::mergeable, {part}, pair});
  };
  judge_pure_parts(context, hypothesis, Kind::mergeable, judge, out);
  return false;
}

}  // namespace musper::prune
