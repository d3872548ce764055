#include "logic/exclusions.hpp"

#include <algorithm>
#include <set>

namespace musper {
namespace {

/// A renaming of a pattern's variables, as far as it has been chosen. Distinct variables stay distinct.
struct Embedding {
  bool maps(Var from, Var to) {
    if (has_bit(chosen, from)) return renaming[from] == to;
    if (has_bit(taken, to)) return false;
    chosen |= bit(from);
    taken |= bit(to);
    renaming[from] = to;
    return true;
  }

  Renaming renaming = identity_renaming;
  VarSet chosen = 0;
  VarSet taken = 0;
};

/// Whether the pattern's literals from `at` on are in the rule. A predicate with several types is one here.
bool embeds(const Space& space, const Rule& pattern, size_t at, const Rule& rule, const Embedding& so_far) {
  if (at == pattern.body.size()) return true;
  const Literal wanted = pattern.body[at];
  return std::ranges::any_of(rule.body, [&](Literal literal) {
    Embedding further = so_far;
    bool fits = literal.arity() == wanted.arity() &&
                space.predicates[literal.predicate()].name == space.predicates[wanted.predicate()].name;
    for (int i = 0; fits && i < wanted.arity(); ++i) fits = further.maps(wanted.arg(i), literal.arg(i));
    return fits && embeds(space, pattern, at + 1, rule, further);
  });
}

bool matches(const Space& space, const Rule& pattern, const Rule& rule, bool with_extensions) {
  if (!pattern.headless() && pattern.head != rule.head) return false;
  if (!with_extensions && std::set(rule.body.begin(), rule.body.end()).size() != pattern.body.size())
    return false;
  // An extension may use a head variable in the place of another, if the pattern leaves it out.
  const VarSet pinned = pattern.head.vars() & (with_extensions ? pattern.body_vars() : ~0U);
  return embeds(space, pattern, 0, rule, {identity_renaming, pinned, pinned});
}

}  // namespace

bool is_excluded(const Space& space, std::span<const ExcludedPattern> exclusions, const Program& program) {
  return std::ranges::any_of(exclusions, [&](const ExcludedPattern& excluded) {
    return std::ranges::all_of(excluded.pattern, [&](const Rule& pattern) {
      return std::ranges::any_of(
          program, [&](const Rule& rule) { return matches(space, pattern, rule, excluded.with_extensions); });
    });
  });
}

}  // namespace musper
