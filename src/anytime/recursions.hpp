#pragma once

#include "eval/tester.hpp"

namespace musper::anytime {

/// The short recursive rules whose call gets all its arguments from their other literals, such as
/// `f(A):- tail(A,B),f(B).` With such a rule, an example is entailed just if a base rule entails one of the
/// subgoals that it leads to, so base rules can be grown as ordinary rules are.
std::vector<Rule> short_recursions(const eval::Problem& problem);

/// The arguments of the example and of the first few subgoals that the rule leads to, one after another.
std::vector<Term> subgoals(eval::Tester& tester, const Rule& recursion, const Term* example);

/// The literals that the space allows after the rule's, and that an exact call can use to bind new variables.
/// Those come next in order. Each has one of the `anchors` among its bound variables.
std::vector<Literal> binders(const eval::Problem& problem, const Rule& rule, VarSet anchors);

}  // namespace musper::anytime
