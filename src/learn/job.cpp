#include "learn/job.hpp"

namespace musper::learning {

bool Lesson::applies_to(const Job& job) const {
  if (size > job.size || (aim != Aim::part && aim != job.aim)) return false;
  if (shapes != Shapes::all && shapes != (job.single_rule() ? Shapes::single_rules : Shapes::programs))
    return false;
  if (constraint.kind == encode::Constraint::Kind::family) return aim == job.aim;
  // These two point to a simpler rule that does the same, so the bias must admit that one.
  const bias::Constraints& bias = job.bias->constraints;
  if (constraint.kind == encode::Constraint::Kind::idle_literal) return bias.survives_dropping;
  // A merge can turn a recursive call into the rule's own head, after which the whole rule goes.
  if (constraint.kind == encode::Constraint::Kind::mergeable ||
      constraint.kind == encode::Constraint::Kind::equality)
    return bias.survives_merging && job.bias->droppable.all(job.shape.size());
  return true;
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

}  // namespace musper::learning
