#pragma once

#include <map>
#include <unordered_map>

#include "encode/constraint.hpp"
#include "encode/placements.hpp"
#include "encode/shape.hpp"

namespace musper::encode {

/// Turns constraints into clauses over the encoding of one shape. The clauses may rule out less than the
/// constraint says, never more.
class ConstraintEncoder {
 public:
  ConstraintEncoder(const ShapeEncoding& encoding, Droppable droppable)
      : encoding_(encoding),
        formula_(encoding.formula()),
        droppable_(droppable),
        matches_(encoding.slots().size()),
        withins_(encoding.slots().size()) {}

  void add(const Constraint& constraint);
  /// Rules out one model's program as it is written, and none of its variants.
  void block(const Program& program);

 private:
  /// For each slot, the rule that it contains, or null where it does not matter.
  using Assignment = std::vector<const Rule*>;
  struct Match {
    Lit literal = sat::falsity;
    bool all_placements = true;
  };
  /// Where some of a pattern's literals are needless.
  struct Needless {
    /// Their variables that must occur nowhere else.
    VarSet own = 0;
    /// The slot's variables that its caller binds.
    VarSet given = 0;
    Freedom freedom = Freedom::anywhere;
    sat::Clause unless;
  };

  [[nodiscard]] bool fits(const Rule& rule, size_t slot) const;
  void add_specialisation(const Program& pattern, Assignment& assignment, size_t slot, size_t& budget);
  void add_generalisation(const Program& pattern, Assignment& assignment, size_t rule, size_t& budget);
  void add_within(const Program& pattern, Assignment& assignment, size_t rule, size_t& budget);
  /// True if the slot has only literals from the rule's body.
  Lit within(size_t slot, const Rule& rule);
  void append_outside(size_t slot, const Rule& rule, sat::Clause& clause) const;
  void add_program_family(const Program& stems, Assignment& assignment, size_t rule, size_t& budget);
  void add_polarised(const Program& pattern, uint32_t fixed);
  void add_redundancy(const Rule& pattern);
  void add_lacking(const Rule& pattern);
  void add_no_last_step(const Rule& pattern, uint32_t positives);
  Lit misses(size_t slot, uint32_t positives);
  void add_within_rule(const Constraint& constraint, const SlotEncoding& slot, Lit condition);
  void add_unpaid_literal(const Constraint& constraint);
  /// Rules out the first pattern where nothing else binds its marked variables.
  void forbid_needless(const Constraint& constraint, const SlotEncoding& slot, const Needless& where);
  void add_equality(const SlotEncoding& slot, Literal literal);
  /// A simpler rule is sure to do the same only in a program without these.
  Lit has_inexact_call();
  void forbid(const Assignment& assignment, Freedom freedom);
  Lit match(size_t slot, const Rule& rule, Freedom freedom);

  const ShapeEncoding& encoding_;
  sat::Formula& formula_;
  Droppable droppable_;
  Lit inexact_call_ = 0;
  /// By slot and set of sampled positives: a variable that is true if the slot's rule concludes none of them.
  std::map<std::pair<size_t, uint32_t>, Lit> misses_;
  /// The patterns that lead to those, and whether they do in all their placements.
  std::unordered_map<Rule, bool, ProgramHash> no_last_steps_;
  /// By slot and freedom: a variable that is true if the slot contains the rule.
  std::vector<std::array<std::unordered_map<Rule, Match, ProgramHash>, 4>> matches_;
  std::vector<std::unordered_map<Rule, Lit, ProgramHash>> withins_;
};

}  // namespace musper::encode
