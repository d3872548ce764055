#include "check/relations.hpp"

#include <algorithm>
#include <utility>

#include "logic/bitset.hpp"
#include "logic/stop.hpp"
#include "logic/text.hpp"

namespace musper::check {
namespace {

std::vector<Term> goals_of(const TermStore& terms, const prolog::Clause& clause) {
  return clause.body == atoms::truth ? std::vector<Term>() : terms.flatten(clause.body, atoms::comma);
}

std::span<const prolog::Clause> clauses_of(const prolog::Database& database, prolog::Key key) {
  const prolog::Procedure* procedure = database.find_defined(key);
  return procedure == nullptr ? std::span<const prolog::Clause>() : procedure->clauses;
}

bool is_named(const TermStore& terms, Term goal, std::string_view names) {
  return terms.callable(goal) && has_word(names, terms.text(terms.name(goal)));
}

}  // namespace

Values Relations::arguments_of(Term atom) const {
  Values values = unbound_values();
  for (uint32_t at = 0; at < terms_.arity(atom); ++at)
    values.at(at) = terms_.ground(terms_.arg(atom, at)) ? terms_.arg(atom, at) : no_term;
  return values;
}

bool Relations::is_users(Term goal) const {
  const prolog::Procedure* procedure =
      terms_.callable(goal) ? database_.find_defined(prolog::key_of(terms_, goal)) : nullptr;
  return procedure != nullptr && procedure->module == prolog::user_module;
}

bool Relations::is_guarded(prolog::Key key) const {
  const auto guards_all = [&](const prolog::Clause& clause) {
    std::vector<Term> open = terms_.args(clause.head);
    for (const Term goal : goals_of(terms_, clause)) {
      if (terms_.arity(goal) != 1 || !is_named(terms_, goal, "ground nonvar atom atomic number integer"))
        break;
      std::erase(open, terms_.arg(goal, 0));
    }
    return open.empty() && terms_.variable_count(clause.head) == terms_.arity(clause.head);
  };
  return database_.find_defined(key) != nullptr &&
         std::ranges::all_of(clauses_of(database_, key), guards_all);
}

bool Relations::leaves_variables(prolog::Key key, ArgSet inputs) const {
  return std::ranges::any_of(clauses_of(database_, key), [&](const prolog::Clause& clause) {
    std::vector<uint32_t> open = terms_.variables(clause.head);
    for (const uint32_t variable : terms_.variables(clause.body)) std::erase(open, variable);
    for_each_bit(inputs, [&](int at) {
      for (const uint32_t variable : terms_.variables(terms_.arg(clause.head, static_cast<uint32_t>(at))))
        std::erase(open, variable);
    });
    return !open.empty();
  });
}

/// Whether the clause is Datalog, with each test after the goals that bind its variables. What it negates
/// must be a table already, so the negation is stratified.
bool Relations::is_safe(const prolog::Clause& clause, std::set<prolog::Key>& called) {
  std::set<uint32_t> bound;
  const auto is_bound = [&](Term term) {
    return std::ranges::all_of(terms_.variables(term), [&](uint32_t v) { return bound.contains(v); });
  };
  const auto is_flat = [&](Term atom) {
    return terms_.arity(atom) <= limits::variables && std::ranges::all_of(terms_.args(atom), [&](Term arg) {
             return terms_.is_variable(arg) || terms_.ground(arg);
           });
  };
  const std::vector<uint32_t> occurrences = terms_.variables(clause.body);
  const auto is_bound_or_lone = [&](uint32_t v) {
    return bound.contains(v) || std::ranges::count(occurrences, v) == 1;
  };
  for (const Term goal : goals_of(terms_, clause)) {
    if (terms_.is(goal, "\\+", 1) && is_users(terms_.arg(goal, 0))) {
      const Term atom = terms_.arg(goal, 0);
      if (!is_flat(atom) || !std::ranges::all_of(terms_.variables(atom), is_bound_or_lone) ||
          !is_table(prolog::key_of(terms_, atom)))
        return false;
    } else if (is_users(goal) && is_flat(goal)) {
      called.insert(prolog::key_of(terms_, goal));
      std::ranges::copy(terms_.variables(goal), std::inserter(bound, bound.end()));
    } else if (terms_.is(goal, atoms::equals, 2) && is_flat(goal) &&
               std::ranges::any_of(terms_.args(goal), is_bound)) {
      std::ranges::copy(terms_.variables(goal), std::inserter(bound, bound.end()));
    } else if (!is_named(terms_, goal, "true fail false dif \\= == \\== @< @> @=< @>= < > =< >= =:= =\\=") ||
               !is_bound(goal)) {
      return false;
    } else if (goal == atoms::fail || terms_.is(goal, "false", 0)) {
      return true;
    }
  }
  return is_flat(clause.head) && is_bound(clause.head);
}

bool Relations::is_table(prolog::Key key) {
  if (!asked_.insert(key).second || relations_[key].rows) return relations_[key].rows.has_value();
  if (database_.find(key) != database_.find_defined(key)) return false;
  std::set<prolog::Key> group{key};
  for (size_t before = 0; std::exchange(before, group.size()) != group.size();) {
    for (const prolog::Key member : std::set(group)) {
      if (!std::ranges::all_of(clauses_of(database_, member),
                               [&](const prolog::Clause& clause) { return is_safe(clause, group); }))
        return false;
    }
  }
  std::erase_if(group, [&](prolog::Key member) { return relations_[member].rows.has_value(); });
  for (const prolog::Key member : group) relations_[member].rows.emplace();
  for (bool grew = true; std::exchange(grew, false);) {
    for (const prolog::Key member : group) {
      std::vector<Values> found;
      for (const prolog::Clause& clause : clauses_of(database_, member))
        derive(goals_of(terms_, clause), Bindings(clause.variables, no_term), clause.head, found);
      std::set<Values> rows(found.begin(), found.end());
      grew = grew || rows != relations_[member].rows;
      relations_[member] = {std::move(rows), {}, {}};
    }
  }
  return true;
}

Term Relations::instance(Term term, const Bindings& bindings) {
  if (terms_.is_variable(term))
    return bindings[terms_.variable_number(term)] == no_term ? term : bindings[terms_.variable_number(term)];
  if (terms_.ground(term)) return term;
  std::vector<Term> args = terms_.args(term);
  for (Term& arg : args) arg = instance(arg, bindings);
  return terms_.compound(terms_.name(term), args);
}

bool Relations::unify(Term pattern, const Values& row, Bindings& bindings) const {
  for (uint32_t at = 0; at < terms_.arity(pattern); ++at) {
    if (!terms_.is_variable(terms_.arg(pattern, at))) continue;
    Term& value = bindings[terms_.variable_number(terms_.arg(pattern, at))];
    if (value != no_term && value != row[at]) return false;
    value = row[at];
  }
  return true;
}

void Relations::derive(std::span<const Term> goals, const Bindings& bindings, Term head,
                       std::vector<Values>& found) {
  throw_if_stopped(machine_.stop());
  if (goals.empty()) return found.push_back(arguments_of(instance(head, bindings)));
  const bool negated = terms_.is(goals[0], "\\+", 1);
  const Term atom = instance(negated ? terms_.arg(goals[0], 0) : goals[0], bindings);
  const std::vector<Values>* rows = answers(prolog::key_of(terms_, atom), arguments_of(atom));
  if (negated && rows->empty()) derive(goals.subspan(1), bindings, head, found);
  for (const Values& row : negated || rows == nullptr ? none_ : *rows) {
    if (Bindings more = bindings; unify(atom, row, more)) derive(goals.subspan(1), more, head, found);
  }
}

std::optional<std::vector<Values>> Relations::run(prolog::Key key, const Values& call) {
  constexpr uint64_t most_steps = 10'000'000;
  std::vector<Term> args(call.begin(), call.begin() + prolog::arity_of(key));
  uint32_t variables = 0;
  for (Term& arg : args) arg = arg == no_term ? terms_.variable(variables++) : arg;
  const Term goal = terms_.compound(prolog::name_of(key), args);
  std::vector<Values> found;
  bool all_ground = true;
  const prolog::Run ran = machine_.solve({.goal = goal, .budget = most_steps}, [&] {
    const Term answer = machine_.instance(goal);
    all_ground = terms_.ground(answer);
    found.push_back(arguments_of(answer));
    return all_ground && variables > 0;
  });
  return all_ground && ran.ending != prolog::Ending::undecided ? std::optional(std::move(found))
                                                               : std::nullopt;
}

const std::vector<Values>* Relations::answers(prolog::Key key, const Values& call) {
  Relation& relation = relations_[key];
  ArgSet bound = 0;
  for (int at = 0; at < limits::variables; ++at) bound |= call[at] == no_term ? 0 : bit(at);
  if (relation.rows && relation.indexed.insert(bound).second) {
    for (const Values& row : *relation.rows) {
      Values own = row;
      for (int at = 0; at < limits::variables; ++at) own[at] = has_bit(bound, at) ? row[at] : no_term;
      relation.answers.try_emplace(own, std::in_place).first->second.value().push_back(row);
    }
  }
  auto found = relation.answers.find(call);
  if (found == relation.answers.end() && relation.rows) return &none_;
  if (found == relation.answers.end()) found = relation.answers.emplace(call, run(key, call)).first;
  const std::optional<std::vector<Values>>& rows = found->second;
  return rows ? &*rows : nullptr;
}

}  // namespace musper::check
