#pragma once

#include <vector>

#include "eval/background.hpp"
#include "logic/space.hpp"

namespace musper::eval {

struct Routine;

/// A literal with the mode in which a join calls it.
struct Step {
  Step() = default;
  Step(Literal called, VarSet bound);

  Literal literal;
  ArgSet mode = 0;
  VarSet inputs = 0;
  VarSet outputs = 0;
  uint8_t input_count = 0;
  uint8_t output_count = 0;
  /// The input variables, then the output variables, each in argument order.
  std::array<Var, limits::arity> vars{};
  const Index* index = nullptr;
  /// The routine that answers a call of the hypothesis's own predicates; -1 for the background.
  int routine = -1;
  /// Of a call under negation: that routine, once the plan is finished.
  const Routine* negated = nullptr;
};

using Steps = boost::container::small_vector<Step, 8>;

/// The order in which a rule is joined. For `f(A):- big(B),piece(A,B).` it is `piece(+,-)`, then `big(+)`.
struct RulePlan {
  Literal head;
  /// The exact calls, in order.
  Steps steps;
  /// The literals left over, in the order in which Prolog should try them after the steps. Ignoring them
  /// gives an upper bound on what the rule entails.
  Body residue;
  /// Those of them that are logical.
  Body pure = {};
  /// The rule's. They are bound before the first step, to the `values` that a Tester fills in.
  std::vector<Constant> constants = {};
  std::vector<Term> values = {};
  /// The rule's position in the program. The given rules follow the program's own.
  size_t number = 0;
};

/// A predicate of the hypothesis in one call mode: an adorned predicate, in the terms of magic sets.
struct Routine {
  Literal head;
  ArgSet mode = 0;
  /// The unbound arguments that the steps of every rule bind.
  ArgSet outputs = 0;
  /// No rule has a residue or leaves an argument unbound, here or in a routine that it calls.
  bool complete = true;
  std::vector<RulePlan> rules;
  bool recursive = false;
};

/// The first routine answers the query, and the next ones the ground queries of any other targets. Its steps
/// point into it, so it may be moved but not copied.
using Plan = std::vector<Routine>;

/// Orders joins: tests first, then the cheapest exact call that follows on from what is bound.
class Planner {
 public:
  Planner(const Background& background, const Space& space) : background_(background), space_(space) {}

  [[nodiscard]] Plan plan(const Program& program, Literal head, ArgSet mode) const;
  /// A rule over background predicates, with its head bound.
  [[nodiscard]] RulePlan plan(const Rule& rule) const { return plan(rule, rule.head.vars()); }
  [[nodiscard]] RulePlan plan(const Rule& rule, VarSet bound) const;
  /// One routine for each predicate, in the weakest mode in which it is called, as Prolog needs.
  [[nodiscard]] Plan plan_for_prolog(const Program& program, Literal head, ArgSet mode) const;

 private:
  class Pass;

  const Background& background_;
  const Space& space_;
};

}  // namespace musper::eval
