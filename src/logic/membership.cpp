#include "logic/membership.hpp"

#include <bit>
#include <utility>

namespace musper {
namespace {

using Cause = Objection::Cause;

class Membership {
 public:
  Membership(const Space& space, const Program& program) : space_(space), program_(program) {
    for (const Rule& rule : program) {
      if (number_of(rule.head) == defined_.size()) defined_.push_back({rule.head});
    }
  }

  std::optional<Objection> run() {
    if (size_of(program_) > space_.max_literals) return Objection{Cause::max_literals, program_.size() - 1};
    for (size_t at = 0; at < program_.size(); ++at) {
      if (const std::optional<Cause> cause = objection_to(space_, program_[at])) return Objection{*cause, at};
      if (calls_undefined(program_[at])) return Objection{Cause::undefined, at};
    }
    const bool too_many = space_.interacts(program_) && std::ssize(program_) > space_.max_rules;
    if (!space_.metarules.empty())
      return too_many ? std::optional(Objection{Cause::max_rules, program_.size() - 1}) : std::nullopt;
    find_reach();
    for (size_t at = 0; at < program_.size(); ++at) {
      if (const std::optional<Cause> cause = check_calls(program_[at])) return Objection{*cause, at};
    }
    if (const std::optional<size_t> rule = mistyped_rule()) return Objection{Cause::types, *rule};
    if (!choose_inputs(0)) return Objection{Cause::directions, unbound_rule_};
    if (too_many) return Objection{Cause::max_rules, program_.size() - 1};
    return std::nullopt;
  }

 private:
  struct Defined {
    Literal head;
    /// Bit i: its rules lead to the predicate of that number.
    uint64_t reach = 0;
    /// Of an invention.
    ArgSet inputs = 0;
    std::vector<TypeId> types = std::vector<TypeId>(static_cast<size_t>(head.arity()), any_type);
  };

  /// The count of all of them if it has no rule.
  [[nodiscard]] size_t number_of(Literal literal) const {
    return static_cast<size_t>(std::ranges::find(defined_, literal.predicate(),
                                                 [](const Defined& one) { return one.head.predicate(); }) -
                               defined_.begin());
  }
  [[nodiscard]] bool is_invention(Literal literal) const {
    return literal.predicate() > space_.last_target();
  }
  [[nodiscard]] bool reaches(size_t from, size_t to) const { return (defined_[from].reach >> to & 1U) != 0; }

  [[nodiscard]] bool calls_undefined(const Rule& rule) const {
    return std::ranges::any_of(rule.body, [&](Literal call) {
      return !space_.background(call.predicate()) && number_of(call) == defined_.size();
    });
  }

  void find_reach() {
    for (size_t pass = 0; pass < defined_.size(); ++pass) {
      for (const Rule& rule : program_) {
        for (const Literal call : rule.body) {
          if (!space_.background(call.predicate()))
            defined_[number_of(rule.head)].reach |=
                uint64_t{1} << number_of(call) | defined_[number_of(call)].reach;
        }
      }
    }
  }

  [[nodiscard]] std::optional<Cause> check_calls(const Rule& rule) const {
    const size_t own = number_of(rule.head);
    int leading_back = 0;
    for (const Literal call : rule.body) {
      if (space_.background(call.predicate())) continue;
      const size_t callee = number_of(call);
      leading_back += callee == own || reaches(callee, own) ? 1 : 0;
      if (callee == own && (!space_.recursion || call == rule.head)) return Cause::recursion;
      if (callee == own || space_.mutual_recursion) continue;
      if (is_invention(rule.head) && !is_invention(call)) return Cause::calls_a_target;
      if (reaches(callee, own)) return Cause::mutual_recursion;
      if (!is_invention(call) &&
          !has_bit(space_.callable_targets, static_cast<int>(call.predicate() - space_.target)))
        return Cause::not_offered;
    }
    if (leading_back > space_.max_recursive_calls) return Cause::recursive_calls;
    if (!(rule.head == space_.head() && space_.has_given_base()) &&
        std::ranges::all_of(program_,
                            [&](const Rule& other) { return other.head != rule.head || other.recursive(); }))
      return Cause::no_base_rule;
    const auto calls_it = [&](const Defined& caller) {
      return !is_invention(caller.head) && (caller.reach >> own & 1U) != 0;
    };
    return is_invention(rule.head) && std::ranges::none_of(defined_, calls_it)
               ? std::optional(Cause::uncalled)
               : std::nullopt;
  }

  /// Passes types between the rule's variables and the inventions' arguments. False if two differ.
  bool unify_types(const Rule& rule, bool& changed) {
    VarTypes types = space_.types_of(rule);
    const auto unify = [&](Literal literal) {
      if (!is_invention(literal)) return space_.fits(literal, types);
      for (int at = 0; at < literal.arity(); ++at) {
        TypeId& own = defined_[number_of(literal)].types[static_cast<size_t>(at)];
        TypeId& variable = types[literal.arg(at)];
        if (own != any_type && variable != any_type && own != variable) return false;
        changed = changed || (own == any_type && variable != any_type);
        own = variable = std::max(own, variable);
      }
      return true;
    };
    // Twice, since a later literal may give a variable its type.
    return unify(rule.head) && std::ranges::all_of(rule.body, unify) && unify(rule.head) &&
           std::ranges::all_of(rule.body, unify);
  }

  std::optional<size_t> mistyped_rule() {
    for (bool changed = true; std::exchange(changed, false);) {
      for (size_t at = 0; at < program_.size(); ++at) {
        if (!unify_types(program_[at], changed)) return at;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] bool binds_all(const Rule& rule) const {
    if (space_.has_too_many_layers(rule)) return false;
    const auto inputs_of = [&](Literal literal) { return defined_[number_of(literal)].inputs; };
    VarSet bound = rule.head.vars(is_invention(rule.head) ? inputs_of(rule.head)
                                                          : space_.inputs_of(rule.head.predicate())) |
                   space_.places_in(rule);
    for (VarSet before = ~bound; std::exchange(before, bound) != bound;) {
      for (const Literal literal : rule.body) {
        if (is_invention(literal) ? is_subset(literal.vars(inputs_of(literal)), bound)
                                  : space_.can_call(literal, bound))
          bound |= literal.vars();
      }
    }
    return is_subset(rule.body_vars(), bound);
  }

  /// Tries each set of inputs for the inventions from this one on. A rule is checked once all of its own have
  /// theirs.
  bool choose_inputs(size_t number) {
    for (size_t at = 0; at < program_.size(); ++at) {
      size_t needs = is_invention(program_[at].head) ? 1 + number_of(program_[at].head) : 0;
      for (const Literal call : program_[at].body)
        needs = std::max(needs, is_invention(call) ? 1 + number_of(call) : 0);
      if (needs != number || binds_all(program_[at])) continue;
      unbound_rule_ = at;
      return false;
    }
    if (number == defined_.size()) return true;
    Defined& own = defined_[number];
    const ArgSet all = is_invention(own.head) ? first_bits(own.head.arity()) : 0;
    for (own.inputs = space_.negates_inventions ? all : 0; own.inputs <= all; ++own.inputs) {
      if (choose_inputs(number + 1)) return true;
    }
    return false;
  }

  const Space& space_;
  const Program& program_;
  std::vector<Defined> defined_;
  size_t unbound_rule_ = 0;
};

}  // namespace

std::optional<Cause> objection_to(const Space& space, const Rule& rule) {
  const VarSet constants = rule.constant_vars();
  if (!space.metarules.empty()) {
    const auto fits = [&](const Metarule& metarule) {
      return metarule.constants == constants && metarule.matches(rule);
    };
    return std::ranges::any_of(space.metarules, fits) ? std::nullopt : std::optional(Cause::metarules);
  }
  if (std::ssize(rule.body) > space.max_body) return Cause::max_body;
  if (rule.body.empty() && constants == 0) return Cause::empty_body;
  if (!is_subset(constants, space.places_in(rule) | space.magic_vars(rule)) ||
      !is_subset(space.places_in(rule), constants) ||
      (rule.head == space.head() && !space.parts && !is_subset(space.constant_head, constants)))
    return Cause::constants;
  if (space.exceeds_limits(rule)) return Cause::max_vars;
  if (space.lacks_threshold(rule)) return Cause::not_offered;
  for (const Literal literal : rule.body) {
    if (std::popcount(literal.vars()) != literal.arity()) return Cause::repeated_variable;
    if (space.background(literal.predicate()) && !space.offers(literal.predicate()) &&
        space.opening_into(literal.predicate()) == nullptr)
      return Cause::not_offered;
  }
  if (!is_subset(rule.body_vars(), rule.reach(rule.head.vars()))) return Cause::unconnected;
  return space.underused(rule) != 0 ? std::optional(Cause::unused_variable) : std::nullopt;
}

std::optional<Objection> objection_to(const Space& space, const Program& program) {
  return program.empty() ? std::nullopt : Membership(space, program).run();
}

Shape shape_of(const Space& space, const Program& program) {
  Shape shape;
  for (const Rule& rule : program)
    shape.push_back({rule.head,
                     space.is_target(rule.head.predicate()) ? space.inputs_of(rule.head.predicate()) : 0,
                     rule.recursive()});
  return shape;
}

}  // namespace musper
