#include "task/files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "logic/limits.hpp"
#include "musper/error.hpp"
#include "prolog/consult.hpp"
#include "prolog/machine.hpp"
#include "prolog/support.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

using prolog::Clause;
using prolog::Key;

[[noreturn]] void fail(const TaskFiles& task, prolog::Place place, const std::string& cause) {
  throw InputError(task.database.files[place.file], place.line, cause);
}

void add_example(TaskFiles& task, Term labelled, prolog::Place place) {
  const TermStore& terms = task.database.terms;
  const Term atom = terms.arg(labelled, 0);
  if (!terms.ground(atom)) {
    fail(task, place,
         "an example cannot hold a variable (a name that starts with a capital or _); put it in quotes");
  }
  const auto head = std::find(task.head_keys.begin(), task.head_keys.end(), prolog::key_of(terms, atom));
  if (head == task.head_keys.end()) {
    fail(
        task, place,
        fmt::format("this example is of {}, but the bias declares head_pred({},{})",
                    prolog::write_indicator(terms, atom), task.bias.heads[0].name, task.bias.heads[0].arity));
  }
  Examples& examples = task.examples[static_cast<size_t>(head - task.head_keys.begin())];
  (terms.is(labelled, "pos", 1) ? examples.positive : examples.negative).push_back({atom, place});
}

void derive_examples(TaskFiles& task, const Clause& rule, const std::stop_token& stop) {
  constexpr uint64_t budget = 100'000'000;
  prolog::Database& database = task.database;
  prolog::Machine machine(database, database.terms, stop);
  // The head goes into the query so that the query knows all of its variables.
  const Term same = database.terms.compound(atoms::equals, {rule.head, rule.head});
  size_t count = 0;
  const prolog::Run run =
      machine.solve({database.terms.compound(atoms::comma, {same, rule.body}), budget}, [&] {
        add_example(task, machine.instance(rule.head), rule.place);
        return ++count <= limits::derived_examples;
      });
  if (run.ending == prolog::Ending::exhausted) return;
  fail(task, rule.place,
       run.trouble.empty() ? "this rule for examples does not finish within the limits"
                           : "this rule for examples stops with " + run.trouble);
}

/// The examples' clauses stay out of the database, where the background may have its own pos/1 or neg/1.
std::vector<Clause> consult_examples(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                                     Warnings& warnings) {
  const TermStore& terms = task.database.terms;
  std::vector<Clause> labelled;
  bool warned = false;
  consulter.consult(source, [&](const Clause& clause) {
    if (terms.is(clause.head, "pos", 1) || terms.is(clause.head, "neg", 1)) {
      labelled.push_back(clause);
      return true;
    }
    const Key key = prolog::key_of(terms, clause.head);
    if (std::count(task.head_keys.begin(), task.head_keys.end(), key) > 0) {
      fail(task, clause.place, "write an example as pos(Atom). or neg(Atom).");
    }
    const bool wraps_example =
        terms.arity(clause.head) > 0 && std::count(task.head_keys.begin(), task.head_keys.end(),
                                                   prolog::key_of(terms, terms.arg(clause.head, 0))) > 0;
    if (wraps_example && !std::exchange(warned, true)) {
      warnings.push_back(fmt::format("{}: {} is not pos/1 or neg/1, so this is no example",
                                     task.database.describe(clause.place), task.database.indicator(key)));
    }
    return false;
  });
  return labelled;
}

/// Rules for examples may read the examples written out, as in `neg(f(X)) :- item(X), \+ pos(f(X)).`
void read_examples(TaskFiles& task, const std::vector<Clause>& labelled, Warnings& warnings,
                   const std::stop_token& stop) {
  prolog::Database& database = task.database;
  std::vector<Clause> rules;
  std::copy_if(labelled.begin(), labelled.end(), std::back_inserter(rules),
               [](const Clause& c) { return c.body != atoms::truth; });
  std::vector<Key> lent;
  for (const std::string_view label : {"pos", "neg"}) {
    const Key key = prolog::key_of(database.terms.atom(label), 1);
    if (rules.empty() || database.user.contains(key)) continue;
    lent.push_back(key);
    std::copy_if(labelled.begin(), labelled.end(), std::back_inserter(database.user[key].clauses),
                 [&](const Clause& clause) { return prolog::key_of(database.terms, clause.head) == key; });
  }
  prolog::check_calls(database, rules, warnings);
  for (const Clause& clause : labelled) {
    clause.body == atoms::truth ? add_example(task, clause.head, clause.place)
                                : derive_examples(task, clause, stop);
  }
  for (const Key key : lent) database.user.erase(key);
}

void check_declarations(TaskFiles& task, Warnings& warnings) {
  const prolog::Database& database = task.database;
  std::vector<Clause> roots;
  for (size_t i = 0; i < task.body_keys.size(); ++i) {
    const Key key = task.body_keys[i];
    const int line = task.bias.body[i].line;
    const auto warn = [&](const std::string& cause) {
      warnings.push_back(
          fmt::format("{}:{}: {} {}", task.bias.text.file, line, database.indicator(key), cause));
    };
    if (const auto found = database.user.find(key); found != database.user.end()) {
      const std::vector<Clause>& clauses = found->second.clauses;
      std::copy_if(clauses.begin(), clauses.end(), std::back_inserter(roots),
                   [](const Clause& c) { return c.body != atoms::truth; });
    } else if (std::count(task.head_keys.begin(), task.head_keys.end(), key) > 0) {
      if (!task.bias.recursion) warn("is also a head_pred; to let rules call it, write enable_recursion.");
    } else if (!database.system.contains(key)) {
      // Only a warning: a game's `open/2` or `in/4` with no facts is more likely than the built-in.
      const std::string why = prolog::why_unsupported(database, key);
      warn("is not defined in the background knowledge, so it is never true" +
           (why.empty() ? prolog::suggest_predicate(database, key) : " (the built-in " + why + ")"));
    }
  }
  prolog::check_calls(database, roots, warnings);
  for (const Key key : task.head_keys) {
    const auto found = database.user.find(key);
    if (found == database.user.end() || found->second.clauses.empty()) continue;
    warnings.push_back(
        fmt::format("{}: {} is the predicate to learn, so the learned rules take the place of these clauses",
                    database.describe(found->second.clauses[0].place), database.indicator(key)));
  }
}

std::vector<Key> keys_of(const std::vector<bias::Declaration>& declarations, TermStore& terms) {
  std::vector<Key> keys;
  keys.reserve(declarations.size());
  for (const bias::Declaration& d : declarations)
    keys.push_back(prolog::key_of(terms.atom(d.name), static_cast<uint32_t>(d.arity)));
  return keys;
}

}  // namespace

TaskFiles::TaskFiles(const Source& background, const Source& example_source, const Source& bias_source,
                     Warnings& warnings, const std::stop_token& stop)
    : bias(bias::read_bias(bias_source, warnings, stop)),
      head_keys(keys_of(bias.heads, database.terms)),
      body_keys(keys_of(bias.body, database.terms)),
      examples(head_keys.size()),
      examples_file(example_source.name) {
  prolog::Consulter consulter(database, warnings, stop);
  consulter.consult(background);
  read_examples(*this, consult_examples(*this, consulter, example_source, warnings), warnings, stop);
  check_declarations(*this, warnings);
}

}  // namespace musper
