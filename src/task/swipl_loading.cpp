#include "task/swipl_loading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "prolog/consult.hpp"
#include "prolog/support.hpp"
#include "prolog/swipl_process.hpp"

namespace musper {
namespace {

/// Makes `p(A,B) :- '$foreign'(p(A,B))` the predicate's only clause.
void make_foreign(prolog::Database& database, prolog::Key key) {
  TermStore& terms = database.terms;
  const Term head = prolog::general_goal(terms, key);
  database.user[key] = {};
  database.user[key].clauses.push_back(
      {head, terms.compound(terms.atom("$foreign"), {head}), prolog::arity_of(key), {}});
}

/// The body predicates, and the test that --functional-test looks for.
std::vector<prolog::Key> called_predicates(TaskFiles& task) {
  std::vector<prolog::Key> keys = task.body_keys;
  keys.push_back(prolog::key_of(task.database.terms.atom("non_functional"), 1));
  std::erase_if(keys, [&](prolog::Key key) { return std::ranges::count(task.head_keys, key) > 0; });
  return keys;
}

}  // namespace

void report_swipl_errors(TaskFiles& task, Warnings& warnings, const std::stop_token& stop) {
  TermStore& terms = task.database.terms;
  for (const Term message :
       prolog::elements(terms, task.database.swipl->ask(terms, terms.atom("messages"), stop))) {
    warnings.push_back(fmt::format("{}:{}: SWI-Prolog says: {}", terms.text(terms.arg(message, 0)),
                                   terms.integer_value(terms.arg(message, 1)),
                                   terms.text(terms.arg(message, 2))));
  }
}

std::vector<prolog::Clause> load_through_swipl(TaskFiles& task, const std::stop_token& stop) {
  prolog::Database& database = task.database;
  TermStore& terms = database.terms;
  const auto ask = [&](std::string_view request, std::initializer_list<Term> args) {
    return database.swipl->ask(terms, terms.compound(terms.atom(request), args), stop);
  };
  for (prolog::Module& module : database.modules) {
    if (module.library) continue;
    module.procedures.clear();
    module.imports.clear();
  }
  database.unknown_library.reset();
  for (const prolog::Key key : called_predicates(task)) {
    const Term reply = ask("facts", {prolog::name_of(key), terms.integer(prolog::arity_of(key))});
    if (terms.is(reply, "procedure", 0)) make_foreign(database, key);
    if (!terms.is(reply, "facts", 1)) continue;
    prolog::Procedure& procedure = database.user[key];
    for (const Term fact : prolog::elements(terms, terms.arg(reply, 0)))
      procedure.clauses.push_back(prolog::make_clause(terms, prolog::renumbered(terms, fact), {}));
  }
  const auto file = static_cast<uint32_t>(database.files.size());
  database.files.push_back(task.examples_file);
  std::vector<prolog::Clause> labelled;
  for (const Term label : {terms.atom("pos"), terms.atom("neg")}) {
    for (const Term example : prolog::elements(terms, ask("examples", {label}))) {
      const Term head = prolog::renumbered(terms, terms.compound(label, {terms.arg(example, 0)}));
      labelled.push_back(prolog::make_clause(
          terms, head, {file, static_cast<int>(terms.integer_value(terms.arg(example, 1)))}));
    }
  }
  return labelled;
}

void delegate_to_swipl(TaskFiles& task) {
  std::vector<prolog::Key> keys = called_predicates(task);
  std::erase_if(keys, [&](prolog::Key key) {
    const bool wanted = std::ranges::count(task.body_keys, key) > 0 || task.database.find(key) != nullptr;
    return !wanted || !prolog::may_be_refused(task.database, key);
  });
  for (const prolog::Key key : keys) make_foreign(task.database, key);
}

}  // namespace musper
