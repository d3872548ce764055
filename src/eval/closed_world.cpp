#include "eval/closed_world.hpp"

#include <cassert>
#include <set>

namespace musper::eval {
namespace {

/// The values that a variable of the type can take. A variable has one type, but a column without one fits
/// any.
std::set<Term> domain_of(const Problem& problem, TypeId type) {
  std::set<Term> values;
  const auto add = [&](const std::vector<TypeId>& types, const Term* tuple) {
    for (size_t at = 0; at < types.size(); ++at) {
      if (types[at] == type || types[at] == any_type || type == any_type) values.insert(tuple[at]);
    }
  };
  for (const Relation& relation : problem.background.relations) {
    for (size_t row = 0; row < relation.table()->size(); ++row)
      add(relation.declaration().types, (*relation.table())[row]);
  }
  for (const ExampleSet* examples : {&problem.positives, &problem.negatives}) {
    for (size_t at = 0; at < examples->size(); ++at)
      add(problem.space.predicates[problem.space.target + examples->target(at)].types, examples->args(at));
  }
  return values;
}

bool is_plain_datalog(const Problem& problem) {
  const Space& space = problem.space;
  return problem.background.has_only_tables && space.datalog && !space.has_open_places() &&
         !space.negates_inventions && space.metarules.empty() && !problem.files.has_open_examples &&
         problem.contradicted.none();
}

Background with_other_targets(const Problem& together, size_t target) {
  const Space& space = together.space;
  std::vector<Relation> others;
  for (uint32_t other = 0; other <= space.inputs_of_other_targets.size(); ++other) {
    if (other != target &&
        (space.mutual_recursion || has_bit(space.callable_targets, static_cast<int>(other))))
      others.emplace_back(together.files.head_keys[other], together.files.bias.heads[other],
                          together.positives_of(other), false);
  }
  return {together.background, std::move(others)};
}

}  // namespace

bool has_closed_world(const Problem& problem) {
  const Space& space = problem.space;
  if (!is_plain_datalog(problem)) return false;
  std::map<TypeId, double> sizes;
  for (PredicateId id = space.target; id <= space.last_target(); ++id) {
    TupleSet labelled = problem.positives_of(id - space.target);
    for (size_t at = 0; at < problem.negatives.size(); ++at) {
      if (problem.negatives.target(at) == id - space.target) labelled.insert(problem.negatives.args(at));
    }
    double tuples = 1;
    for (const TypeId type : space.predicates[id].types) {
      if (!sizes.contains(type)) sizes[type] = static_cast<double>(domain_of(problem, type).size());
      tuples *= sizes[type];
    }
    if (static_cast<double>(labelled.size()) != tuples) return false;
  }
  return true;
}

std::optional<TupleSet> all_but_positives(const Problem& problem, size_t most) {
  if (!is_plain_datalog(problem)) return std::nullopt;
  std::vector<std::vector<Term>> domains;
  size_t count = 1;
  for (const TypeId type : problem.space.predicates[problem.space.target].types) {
    const std::set<Term> values = domain_of(problem, type);
    domains.emplace_back(values.begin(), values.end());
    if ((count *= values.size()) > most) return std::nullopt;
  }
  const TupleSet positives = problem.positives_of(0);
  TupleSet others(domains.size());
  for (size_t number = 0; number < count; ++number) {
    Tuple tuple{};
    for (size_t at = domains.size(), rest = number; at-- > 0; rest /= domains[at].size())
      tuple[at] = domains[at][rest % domains[at].size()];
    if (positives.find(tuple.data()) == IdTable::none) others.insert(tuple.data());
  }
  return others;
}

TargetAlone::TargetAlone(const Problem& together, size_t target)
    : background_(with_other_targets(together, target)), problem_(together.files, background_, target, {}) {
  assert(has_closed_world(together) && together.files.bias.constraints.empty() &&
         "the others' positives are all that they entail");
  problem_.copy = together.copy;
  problem_.is_alone = true;
  Space& space = problem_.space;
  space.max_vars = together.space.max_vars;
  space.max_body = together.space.max_body;
  space.singletons = together.space.singletons;
  // Together, one target may take the rules and the inventions that the others leave.
  space.max_rules = together.space.max_rules;
  space.invented_arity = together.space.invented_arity;
  space.predicates.resize(space.target + 1);
  const auto inventions = std::span(together.space.predicates).subspan(together.space.last_target() + 1);
  space.predicates.insert(space.predicates.end(), inventions.begin(), inventions.end());
}

}  // namespace musper::eval
