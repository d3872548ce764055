#include "prune/context.hpp"

namespace musper::prune {

bool Constraint::applies_to(const Job& job, const Space& space, const ShapeBias& bias) const {
  const bool in_role =
      role == Role::disjunct || role == job.role || (role == Role::whole && job.role == Role::guess);
  if (size > job.size || !in_role) return false;
  if (scope != Scope::all && scope != (job.single_rule() ? Scope::single_rules : Scope::programs))
    return false;
  if (excluded.kind == Kind::family) return role == job.role || narrows_disjuncts(job.role);
  // The other six point to a simpler rule that does the same, so the bias must admit that one.
  if (excluded.kind == Kind::idle_literal || excluded.kind == Kind::unpaid_literal)
    return space.is_linear(job.shape) && bias.constraints.survives_dropping;
  if (excluded.kind == Kind::redundant_literal || excluded.kind == Kind::implied_literal)
    return bias.constraints.survives_dropping;
  // A merge can turn a recursive call into the rule's own head, after which the whole rule goes.
  if (excluded.kind == Kind::mergeable || excluded.kind == Kind::equality)
    return bias.constraints.survives_merging && bias.droppable.all(job.shape.size());
  return true;
}

bool Context::calls_inexactly(const Program& program) const {
  const auto is_inexact = [&](Literal literal) {
    return problem.space.predicates[literal.predicate()].traits.inexact;
  };
  return std::ranges::any_of(program,
                             [&](const Rule& rule) { return std::ranges::any_of(rule.body, is_inexact); });
}

bool Context::may_drop_literals(const Program& program) const {
  return options.pruning.reducible && bias.constraints.survives_dropping && !calls_inexactly(program);
}

bool Context::may_drop(Literal literal, VarSet own) const {
  const Predicate& predicate = space.predicates[literal.predicate()];
  const auto binds_only_its_own = [&](ArgSet inputs) { return is_subset(literal.vars(~inputs), own); };
  return !predicate.traits.opening && is_subset(space.magic_vars(literal), own) &&
         (!space.limits_layers() || std::ranges::all_of(predicate.modes, binds_only_its_own));
}

void accumulate(Statistics& sum, const Statistics& more) {
  sum.programs_tested += more.programs_tested;
  sum.musps += more.musps;
  sum.sat_calls += more.sat_calls;
  sum.cut_off += more.cut_off;
  sum.seconds.generate += more.seconds.generate;
  sum.seconds.test += more.seconds.test;
  sum.seconds.musp += more.seconds.musp;
  sum.seconds.constrain += more.seconds.constrain;
  sum.seconds.combine += more.seconds.combine;
}

}  // namespace musper::prune
