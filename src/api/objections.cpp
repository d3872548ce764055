#include "api/objections.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "prolog/writer.hpp"

namespace musper {
namespace {

std::string indicator_of(const Space& space, PredicateId id) {
  const Predicate& predicate = space.predicates[id];
  return predicate.traits.spelling.texts.empty()
             ? fmt::format("{}/{}", prolog::quote_atom(predicate.name), predicate.arity)
             : prolog::write_literal(space, space.head_of(id));
}

std::string describe_limits(const Space& space, const Rule& rule) {
  const Usage usage = space.usage_of(rule);
  if (usage.variables > space.max_vars)
    return fmt::format("it has {} variables{}, and max_vars is {}", usage.variables,
                       rule.constants.empty() ? "" : " and constants", space.max_vars);
  if (usage.constants > space.max_magic)
    return fmt::format("it has {} constants, and max_magic is {}", usage.constants, space.max_magic);
  if (usage.numerical > space.max_numeric)
    return fmt::format("it has {} numerical literals, and max_numeric is {}", usage.numerical,
                       space.max_numeric);
  return "a numerical literal cannot be in a recursive rule, take a constant as its input, or add to a sum";
}

std::string describe_types(const Space& space, const Rule& rule) {
  std::array<std::optional<std::pair<PredicateId, int>>, limits::variables> first;
  const auto type_at = [&](std::pair<PredicateId, int> place) {
    return space.predicates[place.first].types[static_cast<size_t>(place.second)];
  };
  const auto named = [&](std::pair<PredicateId, int> place) {
    return fmt::format("argument {} of {}, of type {}", place.second + 1, indicator_of(space, place.first),
                       space.type_names[static_cast<size_t>(type_at(place))]);
  };
  Body literals = rule.body;
  literals.insert(literals.begin(), rule.head);
  for (const Literal literal : literals) {
    for (int at = 0; at < literal.arity(); ++at) {
      const std::pair place(literal.predicate(), at);
      auto& earlier = first[literal.arg(at)];
      if (type_at(place) == any_type) continue;
      if (earlier && type_at(*earlier) != type_at(place))
        return fmt::format("one variable is both {}, and {}", named(*earlier), named(place));
      earlier = earlier.value_or(place);
    }
  }
  return "an argument of an invented predicate would have two types";
}

std::string describe_directions(const Space& space, const Rule& rule) {
  if (space.has_too_many_layers(rule))
    return fmt::format(
        "its literals feed each other in a chain that is longer than max_layers, or Aleph's i, of {}",
        space.max_layers);
  const VarSet bound =
      space.bound_by(rule, rule.head.vars(space.inputs_of(rule.head.predicate())) | space.places_in(rule));
  const auto stuck =
      std::ranges::find_if(rule.body, [&](Literal literal) { return !space.can_call(literal, bound); });
  return fmt::format("in no order of its body are the inputs bound that the direction of {} asks for",
                     stuck == rule.body.end() ? "each predicate" : indicator_of(space, stuck->predicate()));
}

std::string describe_offer(const Space& space, const Rule& rule) {
  if (space.lacks_threshold(rule)) return "a sum must lead to a threshold";
  for (const Literal literal : rule.body) {
    const PredicateId id = literal.predicate();
    if (space.background(id) && !space.offers(id) && space.opening_into(id) == nullptr)
      return fmt::format("{} can be called in no mode; declare its direction", indicator_of(space, id));
    if (space.is_target(id) && id != rule.head.predicate())
      return fmt::format("{} is no body_pred", indicator_of(space, id));
  }
  return "it calls a predicate that is no body_pred";
}

/// The types that some variable of a rule can have.
struct TypeSet {
  [[nodiscard]] bool has(TypeId type) const {
    return type == any_type ? !types.empty() : types.contains(type) || types.contains(any_type);
  }

  std::set<TypeId> types;
};

/// Why no rule can hold the predicate, if a rule's variables have only these types.
std::optional<std::string> why_unusable(const Space& space, const Predicate& predicate, const TypeSet& bound,
                                        const TypeSet& linked) {
  if (predicate.arity > space.max_vars) return fmt::format("max_vars is only {}", space.max_vars);
  const auto unbound_in = [&](ArgSet mode) {
    int at = 0;
    while (at < predicate.arity &&
           (!has_bit(mode, at) || bound.has(predicate.types[static_cast<size_t>(at)])))
      ++at;
    return at;
  };
  if (std::ranges::none_of(predicate.modes,
                           [&](ArgSet mode) { return unbound_in(mode) == predicate.arity; })) {
    const int at = unbound_in(predicate.modes[0]);
    const TypeId type = predicate.types[static_cast<size_t>(at)];
    return fmt::format("its direction makes argument {} an input, and nothing binds a variable{}", at + 1,
                       type == any_type ? "" : " of type " + space.type_names[static_cast<size_t>(type)]);
  }
  // An invention's head can link any types.
  if (predicate.arity == 0 || space.invented_arity > 0 ||
      std::ranges::any_of(predicate.types, [&](TypeId type) { return linked.has(type); }))
    return std::nullopt;
  return "none of its types is one of the head's, or is linked to those by another body_pred";
}

}  // namespace

std::string describe(const Space& space, const Program& program, const Objection& objection) {
  using enum Objection::Cause;
  const Rule& rule = program[objection.rule];
  switch (objection.cause) {
    case max_literals:
      return fmt::format("the program has {} literals, and --max-literals is {}", size_of(program),
                         space.max_literals);
    case max_rules:
      return fmt::format("the program has {} rules that work together, and max_clauses is {}", program.size(),
                         space.max_rules);
    case max_body:
      return fmt::format("its body has {} literals, and max_body is {}", rule.body.size(), space.max_body);
    case max_vars: return describe_limits(space, rule);
    case not_offered: return describe_offer(space, rule);
    case repeated_variable:
      return "a literal cannot hold a variable twice; declare a body_pred that tests for equality";
    case empty_body: return "a rule needs a body";
    case types: return describe_types(space, rule);
    case directions: return describe_directions(space, rule);
    case unconnected: return "some of its literals share no variable with the head, even through others";
    case unused_variable:
      return is_subset(space.underused(rule), rule.head.vars())
                 ? "a variable of the head is missing from the body; see non_datalog"
                 : "a variable occurs only once; see allow_singletons";
    case recursion:
      return space.recursion ? "it calls its own head with the same arguments"
                             : "it calls itself, and the bias lacks enable_recursion";
    case mutual_recursion:
      return "it calls a predicate that leads back to it, and the bias lacks enable_mutual_recursion";
    case calls_a_target:
      return "an invented predicate calls a head_pred, and the bias lacks enable_mutual_recursion";
    case recursive_calls:
      return fmt::format("it has more recursive calls than max_recursive_calls, which is {}",
                         space.max_recursive_calls);
    case no_base_rule: return "each rule of its predicate is recursive";
    case undefined: return "it calls a predicate that has no rule";
    case uncalled: return "no rule of a head_pred leads to it";
    case constants:
      return rule.head == space.head() && !is_subset(space.constant_head, rule.constant_vars())
                 ? "the head must have a constant where its mode has #"
                 : "its constants are not where the bias allows them; see magic_value";
    case metarules: return "it is an instance of no metarule, with the predicates that may stand in it";
  }
  return "";
}

std::vector<std::string> unusable_predicates(const eval::Problem& problem) {
  const Space space = problem.space.unfolded();
  if (!space.metarules.empty()) return {};
  TypeSet bound;
  TypeSet linked;
  for (PredicateId id = space.target; id <= space.last_target(); ++id) {
    for (int at = 0; at < space.predicates[id].arity; ++at) {
      const TypeId type = space.predicates[id].types[static_cast<size_t>(at)];
      linked.types.insert(type);
      if (has_bit(space.inputs_of(id), at) || space.has_programs()) bound.types.insert(type);
    }
  }
  for (size_t before = SIZE_MAX; std::exchange(before, bound.types.size()) != bound.types.size();) {
    for (PredicateId id = 0; id < space.target; ++id) {
      const Predicate& predicate = space.predicates[id];
      if (!space.offers(id) || why_unusable(space, predicate, bound, linked)) continue;
      bound.types.insert(predicate.types.begin(), predicate.types.end());
      linked.types.insert(predicate.types.begin(), predicate.types.end());
    }
  }
  // A predicate may be declared in several ways, and its negation is one more.
  std::map<std::string, std::optional<std::string>> causes;
  for (PredicateId id = 0; id < space.target; ++id) {
    const Predicate& predicate = space.predicates[id];
    if (!space.offers(id) || !predicate.traits.spelling.texts.empty()) continue;
    const std::optional<std::string> cause = why_unusable(space, predicate, bound, linked);
    if (const auto [entry, added] = causes.try_emplace(indicator_of(space, id), cause); !cause)
      entry->second.reset();
  }
  std::vector<std::string> notes;
  for (const auto& [name, cause] : causes) {
    if (cause) notes.push_back(fmt::format("no rule can use {}: {}", name, *cause));
  }
  return notes;
}

}  // namespace musper
