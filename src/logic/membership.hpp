// Whether a given program lies in a hypothesis space. The CNF says the same of the programs that it
// generates.
#pragma once

#include "logic/space.hpp"

namespace musper {

/// What keeps a program out of a space.
struct Objection {
  enum class Cause : uint8_t {
    max_literals,
    max_rules,
    max_body,
    /// Or the most constants or numerical literals.
    max_vars,
    not_offered,
    repeated_variable,
    empty_body,
    types,
    directions,
    unconnected,
    unused_variable,
    recursion,
    mutual_recursion,
    /// An invention does, which takes mutual recursion too.
    calls_a_target,
    recursive_calls,
    no_base_rule,
    undefined,
    uncalled,
    /// It has a constant where the bias allows none, or lacks one that the head must have.
    constants,
    metarules,
  };

  Cause cause;
  /// The position of the rule to blame.
  size_t rule = 0;
};

/// The first objection to it, apart from the bias's constraints. Its inventions may have any types and
/// directions that suit.  Under metarules, each rule must have its variables named as one of them has.
std::optional<Objection> objection_to(const Space& space, const Program& program);

/// The same for what can be told from one rule alone.
std::optional<Objection::Cause> objection_to(const Space& space, const Rule& rule);

/// The slots of its rules, which must stand in a shape's order. The inputs of inventions are left open.
Shape shape_of(const Space& space, const Program& program);

}  // namespace musper
