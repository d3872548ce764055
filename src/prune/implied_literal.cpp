// Whatever the lists are, `tail(D,A)` holds in
//
//     f(A,B):- head(A,C),cons(D,C,A),tail(D,A),f(D,B).
//
// Sound because the rule without it does the same and is smaller. That rule is in the space unless the
// literal is needed to bind a variable. Here it is not: only `cons` binds D, and that takes A. The constraint
// marks D, and so holds of the rules in which nothing else binds it. An example binds the head's outputs too,
// and what follows from those can keep a recursive call from running away. So they count as bound in a rule
// with calls.
#include "encode/slot_contents.hpp"
#include "eval/consequences.hpp"
#include "logic/bitset.hpp"
#include "prune/indiscriminate_literal.hpp"
#include "prune/pure_parts.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Whether the premises can bind all that they share with the literal by the time that it can be called. The
/// rest of a rule may bind any of their variables but the `inner` ones.
bool binds_nothing(const Space& space, const Rule& premises, Literal literal, VarSet inner) {
  const VarSet outer = premises.body_vars() & ~inner;
  for (VarSet given = outer;; given = (given - 1) & outer) {
    const VarSet bound = space.bound_by(premises, given);
    if (space.can_call(literal, bound) && !is_subset(literal.vars() & premises.body_vars(), bound))
      return false;
    if (given == 0) return true;
  }
}

/// The variables that the rule's caller binds, or that a literal outside the part may bind.
VarSet bound_from_outside(const Context& context, const Rule& rule, const Slot& slot, const Body& part) {
  const encode::Modes modes = encode::modes_in(context.space, context.job.shape);
  VarSet bound = bound_by_caller(context.job.shape, slot);
  for (const Literal literal : rule.body) {
    for (const ArgSet mode : modes[literal.predicate()])
      bound |= std::ranges::count(part, literal) == 0 ? literal.vars(~mode) : 0;
  }
  return bound;
}

bool is_implied(const Context& context, const Rule& premises, Literal literal) {
  const Program key{marked_form(premises, literal)};
  if (const std::optional<bool> known = context.caches.implied_literals.find(key)) return *known;
  // The order of the premises bears on the budget, and the answer must not depend on which came first.
  const Rule ordered = key[0].without(premises.body.size());
  const bool implied = eval::implies(context.checker.tester().oracle(), context.problem.space, ordered.body,
                                     key[0].body.back().with_predicate(literal.predicate()));
  context.caches.implied_literals.store(key, implied);
  return implied;
}

std::optional<encode::Constraint> find_implied(const Context& context, const Rule& rule, const Slot& slot,
                                               const Body& part) {
  const Space& space = context.problem.space;
  for (size_t at = 0; at < part.size(); ++at) {
    const Literal literal = part[at];
    Rule premises = Rule{.body = part}.without(at);
    const VarSet own =
        rule.own_variables(static_cast<size_t>(std::ranges::find(rule.body, literal) - rule.body.begin()));
    if (!is_subset(literal.vars() & ~own, premises.body_vars()) || !premises.connected() ||
        !context.may_always_drop(literal, own) || !is_implied(context, premises, literal))
      continue;
    VarSet inner = premises.body_vars() & ~bound_from_outside(context, rule, slot, part);
    if (!binds_nothing(space, premises, literal, inner)) continue;
    for_each_bit(inner, [&](int v) {
      if (binds_nothing(space, premises, literal, inner & ~bit(v))) inner &= ~bit(v);
    });
    premises.body.push_back(literal);
    return encode::Constraint{Kind::implied_literal, {std::move(premises)}, inner};
  }
  return std::nullopt;
}

}  // namespace

bool implied_literal(const Context& context, const Program& hypothesis, Constraints& out) {
  const auto judge = [&](const Body& part, size_t rule) {
    return find_implied(context, hypothesis[rule], context.job.shape[rule], part);
  };
  judge_pure_parts(context, hypothesis, Kind::implied_literal, judge, out);
  return false;
}

}  // namespace musper::prune
