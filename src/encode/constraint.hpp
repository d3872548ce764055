#pragma once

#include <bit>

#include "logic/program.hpp"

namespace musper::encode {

/// A set of hypotheses to rule out. A rule "contains" a pattern if it has the pattern's head, if any, and
/// some renaming of the pattern's body is part of its own.
struct Constraint {
  enum class Kind : uint8_t {
    /// Each rule for a predicate that the pattern defines contains one of the pattern's rules.
    specialisation,
    /// The program has all of the pattern's rules, with nothing added to them.
    generalisation,
    /// The pattern is one rule that entails no positive example. Ruled out are the programs in which a rule
    /// that contains it can do no good: all recursive rules for its head do, or there are none and any does.
    redundancy,
    /// Some rule contains the pattern, which is one rule, most often headless.
    dead_rule,
    /// Some rule contains the pattern, and the `marked` variables occur in its last literal only. This and
    /// the next five spare the programs that call an inexact predicate.
    redundant_literal,
    /// The same of the pattern's first rule, in a program whose one recursive rule contains its second.
    idle_literal,
    /// The pattern's first rule is its second with literals added, and the others are for the program's other
    /// rules. Each rule contains its own. The variables that only the added literals have occur nowhere else,
    /// and only the first rule's literals bind its `marked` variables.
    unpaid_literal,
    /// Some rule contains the pattern, and only the pattern binds the `marked` variables. Those that are in
    /// its last literal alone occur nowhere else.
    implied_literal,
    /// Some rule contains the pattern, and the two `marked` variables could be made one.
    mergeable,
    /// Some rule contains the pattern, which is one literal that equates two variables, and one of them could
    /// take the place of both.
    equality,
    /// Some rule contains the pattern and has no further variable.
    family,
    /// The program has the pattern's rules whose numbers are `marked`, with nothing added to them. Each of
    /// its rules for the pattern's other predicates contains one of the pattern's.
    polarised,
    /// The pattern is one rule that can end the proof of none of the `marked` positives, numbered within a
    /// sample for its head. Ruled out are the programs in which some positive is left without a rule.
    no_last_step,
    /// For each of the pattern's rules, the program has one with that head and only literals from that body.
    within,
    /// The program has the pattern's rules and no others, with only tests added to them. It has at most
    /// `marked` literals.
    program_family,
    /// Some rule contains the pattern, even one that the program cannot do without.
    excluded_rule,
    /// No rule calls one of the predicates in the pattern, which is one headless rule.
    lacking,
    /// An invention has one rule, whose body can take the place of its calls. The pattern is an empty rule.
    unfoldable,
    /// An invention has no call from an earlier predicate in which the head's variables come first and in
    /// order, among the inputs and among the outputs. The pattern is an empty rule.
    unordered,
  };

  Kind kind = Kind::specialisation;
  Program pattern;
  VarSet marked = 0;
};

/// Which rules can be left out of a program of some shape without its leaving the hypothesis space.
struct Droppable {
  /// Bit i: rule i alone.
  uint64_t rules = ~uint64_t{0};
  /// All the target's recursive rules at once.
  bool recursion = true;

  [[nodiscard]] bool rule(size_t slot) const { return (rules >> slot & 1U) != 0; }
  [[nodiscard]] bool all(size_t slots) const { return static_cast<size_t>(std::countr_one(rules)) >= slots; }
};

}  // namespace musper::encode
