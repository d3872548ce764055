#pragma once

#include <functional>
#include <map>

#include "encode/slot_contents.hpp"
#include "logic/id_table.hpp"
#include "logic/space.hpp"
#include "sat/cardinality.hpp"

namespace musper::encode {

using sat::Lit;
/// The value of a propositional variable in a model.
using Model = std::function<bool(Lit)>;

/// The variables and clauses for one rule of a shape: one variable for each literal that its body may
/// hold. docs/encoding.md lists the clause families.
class SlotEncoding {
 public:
  /// Where the bias is symmetric, body-only variables stand in the order of their types, and then of their
  /// literals.
  SlotEncoding(sat::Formula& formula, const Space& space, const Shape& shape, size_t slot,
               const bias::Constraints& bias, const Cube& cube);

  [[nodiscard]] const Slot& slot() const { return slot_; }
  [[nodiscard]] int variables() const { return variables_; }
  [[nodiscard]] bool sorts_types() const { return sorts_types_; }
  [[nodiscard]] const VarTypes& head_types() const { return head_types_; }
  [[nodiscard]] const std::vector<Literal>& literals() const { return literals_; }

  /// Whether the body holds the literal.
  [[nodiscard]] Lit has(Literal literal) const {
    const uint32_t at =
        numbers_.find(mix(1, literal.code()), [&](uint32_t id) { return literals_[id] == literal; });
    return at == IdTable::none ? sat::falsity : variables_of_literals_[at];
  }
  [[nodiscard]] Lit in_body(int v) const { return v < variables_ ? in_body_[v] : sat::falsity; }
  /// Of a slot that takes shorter bodies too: a bound on the length, for the solver to assume.
  [[nodiscard]] Lit no_longer_than(int length) const {
    return length < std::ssize(longer_than_) ? -longer_than_[length] : sat::truth;
  }
  /// The type that the variable is given. Where no literal declares one, the solver chooses.
  [[nodiscard]] Lit has_type(int v, TypeId type) const { return types_[v][type]; }
  /// Appends "some literal besides `except` holds all of `vars`".
  void append_occurrences(VarSet vars, Literal except, sat::Clause& clause) const;

  /// Appends "some literal that is not among these holds the variable".
  void append_holders(Var variable, const Body& except, sat::Clause& clause) const;
  /// Appends "some literal that is not among these may bind the variable".
  void append_binders(Var variable, const Body& except, sat::Clause& clause) const;
  /// Appends "the rule calls itself with the inputs that it was given", as `f(A,B):- f(A,C),edge(C,B).` does.
  void append_left_recursion(sat::Clause& clause) const;

  /// Appends "the body holds a literal that `is_true` rejects".
  void append_false_literals(const std::function<bool(Literal)>& is_true, sat::Clause& clause) const;
  /// Appends "the body is not that of this rule", which `decode` gave.
  void append_difference(const Rule& rule, sat::Clause& clause) const;

  [[nodiscard]] Rule decode(const Model& model) const;

  /// Keeps the rules that give this answer.
  void decide(const Question& question, bool answer);

  /// Adds the support clauses for every set of variables, of which there are exponentially many.
  void add_all_support();
  /// Adds a support clause that the rule violates, if there is one.
  bool add_violated_support(const Rule& rule);

 private:
  struct Group {
    Lit any = 0;
    sat::Clause members;
  };

  void append_members(const Group& group, const Body& except, sat::Clause& clause) const;
  std::vector<Lit> count_group(const Group& group, size_t most, sat::Counting counting);
  void add_length();
  void add_instances(const Shape& shape);
  void add_calls();
  void add_layers();
  void add_variable_clauses();
  void add_types(const SlotContents& contents);
  void add_order(int v);
  void add_connection(VarSet vars);
  void add_binding(VarSet vars);
  void forbid_splits();
  void require(VarSet vars, sat::Clause support);

  sat::Formula& formula_;
  const Space& space_;
  Slot slot_;
  Modes modes_;
  int variables_ = 0;
  bool sorts_types_ = false;
  VarTypes head_types_;
  std::vector<Literal> literals_;
  IdTable numbers_;
  Lit first_;
  /// They count up from the first, but for the literals that a cube excludes.
  std::vector<Lit> variables_of_literals_;
  /// The literals by their variables.
  std::map<VarSet, Group> groups_;
  /// The literals by their inputs and their variables; empty if nothing has an input.
  std::map<std::pair<VarSet, VarSet>, Group> calls_;
  /// Under metarules, the rules that the slot may hold, each with its selector.
  std::map<Rule, Lit> instances_;
  std::vector<Lit> in_body_;
  std::vector<std::vector<Lit>> types_;
  std::vector<Lit> longer_than_;
  bool fully_supported_ = false;
};

}  // namespace musper::encode
