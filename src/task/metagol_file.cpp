#include "task/metagol_file.hpp"

#include <fmt/format.h>

#include "task/derived.hpp"

namespace musper {

void MetagolFile::fail(prolog::Place place, const std::string& cause) const {
  throw InputError(place.file == 0 ? task.bias.text.file : database.files[place.file], place.line, cause);
}

std::vector<Term> MetagolFile::items_of(Term list) const {
  std::vector<Term> items;
  for (; terms.is(list, atoms::cons, 2); list = terms.arg(list, 1)) items.push_back(terms.arg(list, 0));
  return list == atoms::nil ? items : std::vector<Term>();
}

std::vector<prolog::Clause> MetagolFile::clauses_of(std::string_view name, uint32_t arity,
                                                    std::string_view module) const {
  const prolog::Procedure* procedure = database.find_defined(prolog::key_of(terms.atom(name), arity),
                                                             consulter.module_named(terms.atom(module)));
  return procedure == nullptr ? std::vector<prolog::Clause>() : procedure->clauses;
}

std::vector<Term> MetagolFile::solutions(const prolog::Clause& clause, Term condition) const {
  // The head goes into the query so that the query knows all of its variables.
  const Term same = terms.compound(atoms::equals, {clause.head, clause.head});
  const Term goal =
      terms.compound(atoms::comma, {same, terms.compound(atoms::comma, {condition, clause.body})});
  std::vector<Term> found;
  const prolog::Run run = consulter.solve(goal, clause.place, [&](prolog::Machine& machine) {
    found.push_back(machine.instance(clause.head));
    return found.size() < limits::predicates;
  });
  if (run.waiting) database.refuse(*run.waiting);
  if (run.ending != prolog::Ending::exhausted)
    fail(clause.place, run.trouble.empty() ? "this rule does not finish within the limits"
                                           : "this rule stops with " + run.trouble);
  return found;
}

std::vector<std::pair<prolog::Key, prolog::Place>> MetagolFile::listed(std::string_view name) const {
  std::vector<std::pair<prolog::Key, prolog::Place>> all;
  for (const prolog::Clause& clause : clauses_of(name, 1)) {
    for (const Term declared : solutions(clause)) {
      const std::optional<prolog::Key> key = prolog::read_indicator(terms, terms.arg(declared, 0));
      if (!key) fail(clause.place, fmt::format("expected a name and an arity, as in {}(parent/2)", name));
      all.emplace_back(*key, clause.place);
    }
  }
  return all;
}

bool MetagolFile::declare(prolog::Key key, prolog::Place place) const {
  if (std::ranges::count(task.head_keys, key) > 0 || std::ranges::count(task.body_keys, key) > 0)
    return false;
  const auto arity = static_cast<int>(prolog::arity_of(key));
  if (arity > limits::arity) fail(place, fmt::format("the limit on arity is {}", limits::arity));
  add_body_goal(task, {"", arity, std::vector<TypeId>(arity, any_type), {}, place.line},
                prolog::general_goal(terms, key));
  return true;
}

}  // namespace musper
