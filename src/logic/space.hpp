#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "logic/metarule.hpp"

namespace musper {

using TypeId = int;
inline constexpr TypeId any_type = -1;
using VarTypes = std::array<TypeId, limits::variables>;

/// How a literal is written where that is not `name(arguments)`: `\+ p(A,B)` is "\+ p(", argument 0, ",",
/// argument 1 and ")".
struct Spelling {
  /// One more than `arguments`, or none for the plain spelling.
  std::vector<std::string> texts;
  std::vector<int> arguments;
};

/// The places of a literal that always hold constants. The generator sees a predicate without them: `X >= c`
/// is a literal over X alone, and Aleph's `atom(+,-,#)` one over two variables.
struct Opening {
  enum class Kind : uint8_t { value, at_least, at_most };

  Kind kind = Kind::value;
  /// The predicate with all the arguments, and which of those are the constants.
  PredicateId full = 0;
  ArgSet places = 0;
  /// Of a threshold.
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  /// Aleph's `lazy_evaluate`: one call on all the examples gives the values.
  bool lazy = false;
};

/// A literal with one of its few values in place, made a predicate of its own. To the search for single
/// rules, `colour(B,red)` is then what `red(B)` would be.
struct Folding {
  /// The predicate with all the arguments, and which of those are folded away.
  PredicateId source = 0;
  ArgSet places = 0;
  /// What it takes of max_vars and of max_magic. `colour(B,_)` takes only a variable, and Aleph's `#`
  /// neither.
  int variables = 0;
  int constants = 0;
};

/// What a predicate is to pruning, to the search for constants, and to the printer.
struct Traits {
  Spelling spelling = {};
  /// The arguments whose variable may become a constant.
  ArgSet magic = 0;
  std::optional<Opening> opening = {};
  /// Only an opening leads to it.
  bool full = false;
  /// It is `geq`, `leq` or `add`.
  bool numerical = false;
  /// What a call gives can depend on how it is called, so a rule with it may cover less than one it subsumes.
  bool inexact = false;
  std::optional<Folding> folding = {};
  /// A variable here that occurs nowhere else is left to the folded predicates.
  ArgSet folded_places = 0;
  /// It is a folded predicate that is not in use, or an opening whose place folded ones have taken.
  bool dormant = false;
  /// Only a given rule calls it.
  bool hidden = false;
  /// The inventions that it is handed by name and calls, as in `map(A,B,f_1)`. Only resolution can make such
  /// a call.
  std::vector<PredicateId> passes = {};
};

/// A predicate that a hypothesis may use or define.
struct Predicate {
  std::string name;
  int arity = 0;
  std::vector<TypeId> types;
  /// A body literal can be called once all the arguments in one of these sets are bound.
  std::vector<ArgSet> modes;
  Traits traits = {};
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

inline bool has_one_head(const Shape& shape) { return shape.front().head == shape.back().head; }

/// The head's variables that count as bound before the body runs. An example binds the outputs too, which
/// matters where the rule may call the program's own predicates.
inline VarSet bound_by_caller(const Shape& shape, const Slot& slot) {
  return has_one_head(shape) && !slot.recursive ? slot.inputs : slot.head.vars();
}

/// What a rule takes of max_vars, max_magic and max_numeric.
struct Usage {
  Usage operator+(const Usage& other) const {
    return {variables + other.variables, constants + other.constants, numerical + other.numerical};
  }
  [[nodiscard]] bool is_within(const Usage& most) const {
    return variables <= most.variables && constants <= most.constants && numerical <= most.numerical;
  }

  int variables = 0;
  int constants = 0;
  int numerical = 0;
};

/// What each rule must entail, as Aleph's `minpos`, `noise` and `minacc` have it. A recursive or inventing
/// program counts as one rule.
struct RuleBounds {
  [[nodiscard]] bool limits_errors() const { return most_negatives < INT32_MAX || least_accuracy > 0; }
  [[nodiscard]] bool tolerates(int tp, int fp) const {
    return fp <= most_negatives && tp >= least_accuracy * (tp + fp) - 1e-9;
  }
  [[nodiscard]] bool admits(int tp, int fp) const {
    return (least_positives == 1 || tp >= least_positives) && tolerates(tp, fp);
  }

  int least_positives = 1;
  int most_negatives = INT32_MAX;
  double least_accuracy = 0;
};

/// The hypothesis space for one target predicate, before the bias's constraints.
struct Space {
  /// The background predicates, then the target and any others, then each invented predicate at every arity.
  std::vector<Predicate> predicates;
  std::vector<std::string> type_names;
  PredicateId target = 0;
  ArgSet target_inputs = 0;
  /// Further targets that are learned together with the first, because they may call each other.
  std::vector<ArgSet> inputs_of_other_targets;
  /// Bit i: other predicates' rules may call target i.
  uint32_t callable_targets = 0;
  int max_vars = 0;
  int max_body = 0;
  int max_rules = 0;
  int max_literals = 0;
  bool recursion = false;
  /// Learned predicates may call each other in a cycle.
  bool mutual_recursion = false;
  /// The most literals in one rule that lead back to its head.
  int max_recursive_calls = 1;
  /// The last background predicate stands for the target, so its literals count as such calls.
  bool has_own_positives = false;
  /// If there are any, every rule is an instance of one, and nothing else limits its variables.
  std::vector<Metarule> metarules;
  /// Rules for the target that every hypothesis holds without listing them. The Planner adds them wherever
  /// the target is called, and the Problem leaves out the examples that they entail alone.
  Program given;
  /// The highest arity of an invented predicate; 0 without invention.
  int invented_arity = 0;
  bool datalog = true;
  bool singletons = true;
  /// Its rules are parts of joined rules, so a head variable need not occur in the body or be bound by it.
  bool parts = false;
  /// Only bodies that do not split into parts are wanted.
  bool unsplit = false;
  /// Invented predicates are called under negation, with all their arguments bound.
  bool negates_inventions = false;
  /// The most variables that become constants, and the most numerical literals, in one rule.
  int max_magic = 0;
  int max_numeric = 0;
  /// The head's variables that must become constants.
  VarSet constant_head = 0;
  /// Aleph's `i`: the longest chain of literals that feed each other.
  int max_layers = INT32_MAX;
  /// The head's variables that must occur in the body even without `datalog`: Aleph's `-`.
  VarSet head_outputs = 0;
  RuleBounds rule_bounds;
  /// Its rules are skeletons, so a variable that may become a constant need not be used as a variable must.
  bool skeletons = false;

  /// With one more variable and one more literal in a rule; nothing if the limits allow neither.
  [[nodiscard]] std::optional<Space> grown() const;
  [[nodiscard]] Space of_parts() const {
    Space relaxed = *this;
    relaxed.parts = true;
    relaxed.target_inputs = first_bits(head().arity());
    return relaxed;
  }
  [[nodiscard]] Space of_skeletons() const {
    Space relaxed = *this;
    relaxed.skeletons = has_open_places();
    return relaxed;
  }
  /// Puts in use the folded predicates of a source, in the place of its other ways to hold a constant there.
  void fold(PredicateId source);
  /// With none in use. That gives the same rules, and one skeleton where folding gives a rule for each value.
  [[nodiscard]] Space unfolded() const;

  /// Whether a body may call it.
  [[nodiscard]] bool offers(PredicateId id) const {
    const Predicate& predicate = predicates[id];
    return (!predicate.modes.empty() || !metarules.empty()) && !predicate.traits.full &&
           !predicate.traits.dormant && !predicate.traits.hidden;
  }
  /// Whether a rule may hold constants or thresholds.
  [[nodiscard]] bool has_open_places() const;
  /// Whether a rule from the generator stands for others, which have constants in it.
  [[nodiscard]] bool has_open_places(const Rule& rule) const;
  [[nodiscard]] bool limits_layers() const { return max_layers < max_body; }
  [[nodiscard]] bool has_sums() const;
  [[nodiscard]] bool has_thresholds() const {
    return std::ranges::any_of(predicates,
                               [](const Predicate& predicate) { return predicate.traits.numerical; });
  }
  [[nodiscard]] bool passes_inventions() const {
    return std::ranges::any_of(predicates,
                               [](const Predicate& predicate) { return !predicate.traits.passes.empty(); });
  }
  /// The variables of the literal that may become constants.
  [[nodiscard]] VarSet magic_vars(Literal literal) const {
    return max_magic > 0 ? literal.vars(predicates[literal.predicate()].traits.magic) : 0;
  }
  /// The head's variables that a rule must use.
  [[nodiscard]] VarSet needed_in_body(Literal own) const {
    return datalog || !singletons ? own.vars() : own == head() ? head_outputs : 0;
  }
  /// A head with constants is a rule on its own.
  [[nodiscard]] int shortest_body() const {
    const auto is_fact = [](const Metarule& metarule) { return metarule.body.empty(); };
    return magic_vars(head()) != 0 || std::ranges::any_of(metarules, is_fact) ? 0 : 1;
  }
  [[nodiscard]] bool is_negated(PredicateId id) const { return negates_inventions && id > target; }
  /// An invention's call of itself is not negated.
  [[nodiscard]] bool is_negated_in(Literal head, Literal call) const {
    return is_negated(call.predicate()) && call.predicate() != head.predicate();
  }

  [[nodiscard]] Literal head() const { return Literal::head(target, predicates[target].arity); }
  [[nodiscard]] bool background(PredicateId id) const { return id < target; }
  [[nodiscard]] PredicateId last_target() const {
    return target + static_cast<PredicateId>(inputs_of_other_targets.size());
  }
  [[nodiscard]] bool has_other_targets() const { return !inputs_of_other_targets.empty(); }
  [[nodiscard]] bool is_target(PredicateId id) const { return id >= target && id <= last_target(); }
  [[nodiscard]] Literal head_of(PredicateId id) const { return Literal::head(id, predicates[id].arity); }
  /// The arguments that every call of a target binds.
  [[nodiscard]] ArgSet inputs_of(PredicateId id) const {
    return id == target || !is_target(id) ? target_inputs : inputs_of_other_targets[id - target - 1];
  }
  [[nodiscard]] PredicateId invented(int number, int arity) const {
    return last_target() + static_cast<PredicateId>(number * invented_arity + arity);
  }
  /// Whether it is a rule for a target that calls only the background.
  [[nodiscard]] bool stands_alone(const Rule& rule) const {
    return is_target(rule.head.predicate()) &&
           std::ranges::all_of(rule.body, [&](Literal literal) { return background(literal.predicate()); });
  }
  /// Whether it stands for a recursive call.
  [[nodiscard]] bool reads_own_positives(Literal literal) const {
    return has_own_positives && literal.predicate() + 1 == target;
  }
  /// Whether it does, and is the rule's own head or one such call too many.
  [[nodiscard]] bool is_excess_call(const Rule& rule, Literal literal) const {
    return reads_own_positives(literal) &&
           (literal.with_predicate(target) == rule.head ||
            std::ranges::count(rule.body, literal.predicate(), &Literal::predicate) >= max_recursive_calls);
  }
  [[nodiscard]] bool offers_without_constants(PredicateId id) const {
    return offers(id) && !predicates[id].traits.opening && !predicates[id].traits.folding;
  }
  /// Whether it has base rules and then one rule with one recursive call, all for the target.
  [[nodiscard]] bool is_linear(const Shape& shape) const {
    return max_recursive_calls == 1 && shape.size() > 1 && shape.back().recursive &&
           !shape[shape.size() - 2].recursive && shape.back().head == head();
  }
  /// Whether the variables at arguments of this type all have one type. An untyped argument may hold any.
  [[nodiscard]] bool is_one_type(TypeId type) const { return type != any_type || type_names.size() <= 1; }
  [[nodiscard]] bool has_programs() const {
    return (max_rules > 1 && (recursion || invented_arity > 0 || has_other_targets())) ||
           has_given_recursion() || (recursion && has_given_base());
  }
  [[nodiscard]] bool has_given_recursion() const { return std::ranges::any_of(given, &Rule::recursive); }
  [[nodiscard]] bool has_given_base() const { return !std::ranges::all_of(given, &Rule::recursive); }
  /// Whether the program may entail more than its rules do one by one.
  [[nodiscard]] bool interacts(const Program& program) const {
    return has_inner_calls(program) || (!program.empty() && has_given_recursion()) ||
           std::ranges::any_of(program,
                               [&](const Rule& rule) { return rule.head.predicate() > last_target(); });
  }
  [[nodiscard]] bool has_rules_of(int size) const {
    return size > shortest_body() && size - 1 <= max_body && size <= max_literals && !has_other_targets();
  }
  /// The size of the largest hypothesis that has a shape.
  [[nodiscard]] int largest() const;

  [[nodiscard]] Shape rule_shape(int body) const { return {{head(), target_inputs, false, body}}; }
  /// The shapes of the recursive and inventing programs of one size. Unless `every_order` is set, rules
  /// that could swap places stand shortest first, and an invention's inputs before its outputs. With other
  /// targets, each shape has rules for two or more.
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
  [[nodiscard]] Usage usage_of(const Rule& rule) const;
  /// Whether it has too many variables, constants or numerical literals, and so has every rule that adds to
  /// it.
  [[nodiscard]] bool exceeds_limits(const Rule& rule) const;
  /// The opening that leads to this predicate; null if none does.
  [[nodiscard]] const Opening* opening_into(PredicateId id) const {
    return predicates[id].traits.full ? &*predicates[id + 1].traits.opening : nullptr;
  }
  /// Of a literal with its constant in place, if it is one.
  [[nodiscard]] const Opening* threshold_of(Literal literal) const {
    return predicates[literal.predicate()].traits.numerical ? opening_into(literal.predicate()) : nullptr;
  }
  /// Puts constants at the places of a body literal's opening. False if the rule has no variables left for
  /// them.
  bool fill_opening(Rule& rule, size_t literal, std::span<const std::string> values) const;
  /// The variables that stand at the places of openings.
  [[nodiscard]] VarSet places_in(const Rule& rule) const;
  /// The others that may be constants.
  [[nodiscard]] VarSet magic_vars(const Rule& rule) const;
  /// Whether it has a sum that no threshold makes use of.
  [[nodiscard]] bool lacks_threshold(const Rule& rule) const;
  /// Whether a well-typed rule for a target is within all of the above. Its openings may still be open.
  [[nodiscard]] bool holds(const Rule& rule) const;
  /// Those of the lacking ones that are missing from the body or used once.
  [[nodiscard]] VarSet underused(const Rule& rule) const;
  /// The variables that a literal can take as inputs within `max_layers`.
  [[nodiscard]] VarSet bound_in_time(const Rule& rule) const;
  [[nodiscard]] bool can_call(Literal literal, VarSet bound) const;
  /// Whether some literal cannot be called within `max_layers` rounds, each with the outputs of those before.
  /// Then all its variables are lacking.
  [[nodiscard]] bool has_too_many_layers(const Rule& rule) const;
};

}  // namespace musper
