#pragma once

#include <optional>

#include "logic/space.hpp"

namespace musper {

/// A rule for the target whose body is a conjunction of parts that share only the head's variables. The parts
///
///     f(A):- piece(A,B),red(B).        f(A):- piece(A,B),big(B).
///
/// join to `f(A):- piece(A,B),red(B),piece(A,C),big(C).`, which entails just what both of them do. A part of
/// several rules is a recursive or inventing program, which is called under a fresh name.
using JoinedRule = std::vector<Program>;

/// The literals that a part adds to a joined rule: its body, or its whole program and the call of it.
inline int cost_as_part(const Program& part) { return size_of(part) + (part.size() == 1 ? -1 : 1); }
int size_of(const JoinedRule& rule);

/// The parts in an order in which each finds its inputs bound. Nothing if there is none, if the parts give
/// a head variable two types, or if none has a head variable that the body must have.
std::optional<JoinedRule> ordered_parts(const Space& space, JoinedRule parts);

/// Two parts with the same signature can stand in for each other as far as `ordered_parts` goes.
uint64_t part_signature(const Space& space, const Program& part);

/// The same rule with its variables renamed apart; nothing if it is beyond the limits on a rule.
std::optional<Rule> flattened(const Space& space, const JoinedRule& parts);

}  // namespace musper
