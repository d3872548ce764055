#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "logic/program.hpp"

namespace musper {

using TypeId = int;
inline constexpr TypeId any_type = -1;
using VarTypes = std::array<TypeId, limits::variables>;

/// A predicate that a hypothesis may use or define.
struct Predicate {
  std::string name;
  int arity = 0;
  std::vector<TypeId> types;
  /// A body literal can be called once all the arguments in one of these sets are bound.
  std::vector<ArgSet> modes;
};

/// The place of one rule in a program.
struct Slot {
  Literal head;
  /// The head's arguments that every caller binds.
  ArgSet inputs = 0;
  bool recursive = false;
  int body = 0;
  /// Shorter bodies count too.
  bool at_most = false;

  auto operator<=>(const Slot&) const = default;
};

/// The programs with the same heads, recursion and body lengths. The target's rules come first, and each
/// predicate's base rules before its recursive ones. One slot stands for the non-recursive rules.
using Shape = std::vector<Slot>;

/// The hypothesis space for one target predicate, before the bias's constraints.
struct Space {
  /// The background predicates, then the target, then each invented predicate at every arity.
  std::vector<Predicate> predicates;
  std::vector<std::string> type_names;
  PredicateId target = 0;
  ArgSet target_inputs = 0;
  int max_vars = 0;
  int max_body = 0;
  int max_rules = 0;
  int max_literals = 0;
  bool recursion = false;
  /// The highest arity of an invented predicate; 0 without invention.
  int invented_arity = 0;
  bool datalog = true;
  bool singletons = true;
  /// Its rules are parts of joined rules, so a head variable need not occur in the body or be bound by it.
  bool parts = false;
  /// Only bodies that do not split into parts are wanted.
  bool unsplit = false;

  /// With one more variable and one more literal in a rule; nothing if the limits allow neither.
  [[nodiscard]] std::optional<Space> grown() const;
  [[nodiscard]] Space of_parts() const {
    Space relaxed = *this;
    relaxed.parts = true;
    relaxed.target_inputs = first_bits(head().arity());
    return relaxed;
  }

  [[nodiscard]] Literal head() const { return Literal::head(target, predicates[target].arity); }
  [[nodiscard]] bool background(PredicateId id) const { return id < target; }
  [[nodiscard]] PredicateId invented(int number, int arity) const {
    return target + static_cast<PredicateId>(number * invented_arity + arity);
  }
  /// Whether it is a rule for the target that calls only the background.
  [[nodiscard]] bool stands_alone(const Rule& rule) const {
    return rule.head == head() &&
           std::ranges::all_of(rule.body, [&](Literal literal) { return background(literal.predicate()); });
  }
  /// Whether the variables at arguments of this type all have one type. An untyped argument may hold any.
  [[nodiscard]] bool is_one_type(TypeId type) const { return type != any_type || type_names.size() <= 1; }
  [[nodiscard]] bool has_programs() const { return max_rules > 1 && (recursion || invented_arity > 0); }
  [[nodiscard]] bool has_rules_of(int size) const {
    return size >= 2 && size - 1 <= max_body && size <= max_literals;
  }
  /// The size of the largest hypothesis that has a shape.
  [[nodiscard]] int largest() const;

  [[nodiscard]] Shape rule_shape(int body) const { return {{head(), target_inputs, false, body}}; }
  /// The shapes of the recursive and inventing programs of one size. Unless `every_order` is set, rules
  /// that could swap places stand shortest first.
  [[nodiscard]] std::vector<Shape> program_shapes(int size, bool every_order) const;

  /// Every literal that fits the head's types and may stand in the slot, over `variables` variables.
  [[nodiscard]] std::vector<Literal> literals(const Shape& shape, size_t slot, int variables) const;
  /// Every literal of one predicate that fits the types.
  [[nodiscard]] std::vector<Literal> literals_of(PredicateId id, const VarTypes& types, int variables) const;
  /// The declared type of each variable; `any_type` where none is.
  [[nodiscard]] VarTypes types_of(const Rule& rule) const;
  [[nodiscard]] bool fits(Literal literal, const VarTypes& types) const;
  /// The variables that are bound after the body, given those before it.
  [[nodiscard]] VarSet bound_by(const Rule& rule, VarSet bound) const;
  /// The variables that keep a well-typed rule over background predicates out of the space: those that
  /// are unbound, unconnected, missing from the body, or used once where that is forbidden.
  [[nodiscard]] VarSet lacking(const Rule& rule) const;
};

}  // namespace musper
