#include "task/hypothesis_space.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "bias/metarules.hpp"

namespace musper {
namespace {

/// Names that neither the task nor the inventions for another target use.
void add_inventions(const TaskFiles& task, size_t head, Space& space) {
  std::set<std::string> taken;
  task.database.for_each_defined([&](prolog::Key key, const prolog::Procedure&) {
    taken.insert(task.database.terms.text(prolog::name_of(key)));
  });
  for (const Predicate& predicate : space.predicates) {
    taken.insert(predicate.name);
    if (!predicate.traits.full && !predicate.traits.hidden)
      space.invented_arity = std::max(space.invented_arity, predicate.arity);
  }
  space.invented_arity = std::min(space.invented_arity, space.max_vars);
  for (int number = 1; number < space.max_rules; ++number) {
    std::string name = head == 0 ? fmt::format("inv{}", number) : fmt::format("inv{}_{}", number, head + 1);
    while (taken.contains(name)) name += '_';
    for (int arity = 1; arity <= space.invented_arity; ++arity) {
      space.predicates.push_back({name, arity, std::vector<TypeId>(arity, any_type), {0}});
    }
  }
}

void add_target(const TaskFiles& task, size_t head, Space& space) {
  const bias::Declaration& target = task.bias.heads[head];
  if (target.arity > task.bias.max_vars)
    throw InputError(
        task.bias.text.file, target.line,
        fmt::format("the head has {} arguments, but max_vars is {}", target.arity, task.bias.max_vars));
  const auto number = static_cast<int>(space.predicates.size() - space.target);
  (number == 0 ? space.target_inputs : space.inputs_of_other_targets.emplace_back()) =
      target.directions.empty() ? first_bits(target.arity) : target.inputs();
  if (std::ranges::count(task.body_keys, task.head_keys[head]) > 0) space.callable_targets |= bit(number);
  space.predicates.push_back({target.name, target.arity, target.types,
                              target.directions.empty() ? std::vector<ArgSet>{0} : target.directions,
                              target.traits});
}

}  // namespace

const Given& given_of(const TaskFiles& task, size_t head) {
  static const Given none;
  return task.given.empty() ? none : task.given[head];
}

Space make_space(const TaskFiles& task, std::vector<Predicate> background, size_t head, size_t heads,
                 const SpaceOverrides& overrides) {
  const bias::Bias& bias = task.bias;
  Space space;
  space.predicates = std::move(background);
  space.target = static_cast<PredicateId>(space.predicates.size());
  for (size_t at = head; at < head + heads; ++at) add_target(task, at, space);
  space.type_names = bias.type_names;
  space.max_vars = bias.max_vars;
  space.max_body = bias.max_body;
  space.max_rules = bias.max_clauses;
  space.max_literals = overrides.max_literals.value_or(INT32_MAX);
  space.recursion = bias.recursion;
  space.datalog = !bias.non_datalog;
  space.singletons = bias.allow_singletons || !(overrides.no_singletons || bias.no_singletons);
  space.negates_inventions = bias.negated_invention;
  space.max_magic = bias.max_magic;
  space.max_numeric = bias.max_numeric;
  space.constant_head = bias.constant_head;
  space.max_layers = bias.max_layers;
  space.head_outputs = bias.head_outputs;
  space.rule_bounds = bias.rule_bounds;
  space.mutual_recursion = bias.mutual_recursion;
  space.max_recursive_calls = bias.max_recursive_calls;
  if (!bias.mutual_recursion)
    space.max_rules = std::min(limits::rules, bias.max_clauses * static_cast<int>(heads));
  for (const bias::NamedMetarule& named :
       heads == 1 ? given_of(task, head).lowered : std::vector<bias::NamedMetarule>()) {
    Rule& rule = space.given.emplace_back(Rule{space.head(), {}});
    for (const bias::NamedMetarule::Atom& atom : named.body) {
      const auto called = std::ranges::find(space.predicates, atom.name, &Predicate::name);
      rule.body.emplace_back(
          atom.name ? static_cast<PredicateId>(called - space.predicates.begin()) : space.target, atom.args);
    }
  }
  if (bias.invention || bias.negated_invention) add_inventions(task, head, space);
  if (!bias.metarules.empty()) add_metarules(bias, space);
  if (space.literals(space.rule_shape(1), 0, space.max_vars).size() > limits::literals) {
    throw InputError(bias.text.file, 0,
                     fmt::format("a body could hold more than the limit of {} different literals; "
                                 "lower max_vars or declare types",
                                 limits::literals));
  }
  if (task.has_open_examples &&
      ((space.has_open_places() && space.metarules.empty()) || space.negates_inventions))
    throw InputError(
        task.examples_file, 0,
        "examples with variables are not supported together with constants, thresholds or enable_nepi");
  return space;
}

}  // namespace musper
