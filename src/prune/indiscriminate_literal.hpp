#pragma once

#include "prune/context.hpp"

namespace musper::prune {

/// If the literal excludes no negative example: the constraint, with the least of the rule that shows it.
/// For single rules only, since a recursive program calls its rules on more than the examples. If the
/// literal may hold a constant, the constraint holds only of the rules in which it holds none.
std::optional<Constraint> find_indiscriminate(const Context& context, const Rule& rule, size_t literal);

/// The rule with the literal added last, in a form that no renaming changes.
Rule marked_form(Rule context, Literal literal);
/// Whether, on these goals, the marked literal has a solution wherever the rest of its rule has one.
bool always_holds(eval::Tester& tester, const Rule& marked, const TupleSet& goals);

/// Takes literals away for as long as `enough` accepts what is left.
template <class Enough>
Rule shrink(Rule context, Enough enough) {
  for (size_t at = context.body.size(); at-- > 0;) {
    if (Rule smaller = context.without(at); enough(smaller)) context = std::move(smaller);
  }
  return context;
}

}  // namespace musper::prune
