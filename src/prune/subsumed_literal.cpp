// In `edge(A,B),edge(A,C)` with C used nowhere else, the second literal follows from the first whatever the
// facts. Sound in any program, because the rule without it entails the same and is smaller.
#include "prune/rules.hpp"

namespace musper::prune {

bool subsumed_literal(const Context& context, const Program& hypothesis, Constraints& out) {
  if (!context.may_drop_literals(hypothesis)) return false;
  for (const Rule& rule : hypothesis) {
    for (size_t at = 0; at < rule.body.size(); ++at) {
      const Literal suspect = rule.body[at];
      for (const Literal other : rule.body) {
        if (other.predicate() != suspect.predicate() || other == suspect) continue;
        const VarSet own = rule.own_variables(at);
        bool agrees = true;
        for (int i = 0; i < suspect.arity(); ++i)
          agrees = agrees && (has_bit(own, suspect.arg(i)) || suspect.arg(i) == other.arg(i));
        if (!agrees || !context.may_always_drop(suspect, own)) continue;
        out.push_back({{Kind::redundant_literal, {Rule{.body = {other, suspect}}}, own}});
        return true;
      }
    }
  }
  return false;
}

}  // namespace musper::prune
