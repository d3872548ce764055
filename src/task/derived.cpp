#include "task/derived.hpp"

#include <fmt/format.h>

#include <utility>

#include "logic/bitset.hpp"
#include "prolog/modes.hpp"
#include "prolog/support.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

void declare(TaskFiles& task, bias::Declaration declaration) {
  task.body_keys.push_back(
      prolog::key_of(task.database.terms.atom(declaration.name), static_cast<uint32_t>(declaration.arity)));
  task.bias.body.push_back(std::move(declaration));
}

void define(TaskFiles& task, bias::Declaration declaration, Term body) {
  prolog::Database& database = task.database;
  const auto arity = static_cast<uint32_t>(declaration.arity);
  const auto key = [&] { return prolog::key_of(database.terms.atom(declaration.name), arity); };
  for (declaration.name = fmt::format("$literal{}", task.bias.body.size()); database.find(key()) != nullptr;)
    declaration.name += '_';
  if (database.files.back() != task.bias.text.file) database.files.push_back(task.bias.text.file);
  const prolog::Place place{static_cast<uint32_t>(database.files.size() - 1), declaration.line};
  database.user[key()].clauses.push_back({prolog::general_goal(database.terms, key()), body,
                                          std::max(arity, database.terms.variable_count(body)), place});
  declare(task, std::move(declaration));
}

bool is_undefined(const prolog::Database& database, prolog::Key key) {
  return database.find(key) == nullptr && !prolog::missing_predicate(database, database.terms, key, {});
}

bool has_only_facts(const prolog::Database& database, prolog::Key key) {
  const prolog::Procedure* procedure = database.find_defined(key);
  return procedure != nullptr && std::ranges::all_of(procedure->clauses, [](const prolog::Clause& clause) {
           return clause.body == atoms::truth;
         });
}

void add_negation(TaskFiles& task, bias::Declaration declared) {
  TermStore& terms = task.database.terms;
  const prolog::Key key = prolog::key_of(terms.atom(declared.name), static_cast<uint32_t>(declared.arity));
  // Prolog raises an error for the negation of an undefined predicate, and the target is never negated.
  if (is_undefined(task.database, key) || std::ranges::count(task.head_keys, key) > 0) return;
  const Term goal = prolog::general_goal(terms, key);
  declared.directions = {first_bits(declared.arity)};
  declared.traits.spelling = prolog::spelling_of(terms, goal, prolog::arity_of(key));
  declared.traits.spelling.texts[0].insert(0, "\\+ ");
  define(task, std::move(declared), terms.compound(terms.atom("\\+"), {goal}));
}

void add_numerical(TaskFiles& task, bias::Declaration declared) {
  TermStore& terms = task.database.terms;
  const Term first = terms.variable(0);
  const Term second = terms.variable(1);
  declared.directions = {first_bits(2)};
  const std::optional<Opening> threshold = std::exchange(declared.traits.opening, std::nullopt);
  if (!threshold) {
    declared.traits.spelling = {{"", " is ", "+", ""}, {2, 0, 1}};
    return define(task, std::move(declared),
                  terms.compound(terms.atom("is"),
                                 {terms.variable(2), terms.compound(terms.atom("+"), {first, second})}));
  }
  const std::string sign = threshold->kind == Opening::Kind::at_least ? ">=" : "=<";
  declared.traits.spelling = {{"", " " + sign + " ", ""}, {0, 1}};
  add_open_body_goal(task, std::move(declared), terms.compound(terms.atom(sign), {first, second}),
                     *threshold);
  task.bias.body.back().traits.spelling = {{"", " " + sign + " _"}, {0}};
}

}  // namespace

Term with_variables_renumbered(TermStore& terms, Term term, const std::vector<uint32_t>& numbers) {
  if (terms.is_variable(term)) return terms.variable(numbers[terms.variable_number(term)]);
  if (terms.ground(term)) return term;
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = with_variables_renumbered(terms, arg, numbers);
  return terms.compound(terms.name(term), args);
}

void add_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal) {
  TermStore& terms = task.database.terms;
  const prolog::Key key = prolog::key_of(terms, goal);
  if (declaration.traits.spelling.texts.empty()) {
    declaration.name = terms.text(terms.name(goal));
    if (goal == prolog::general_goal(terms, key) && std::cmp_equal(prolog::arity_of(key), declaration.arity))
      return declare(task, std::move(declaration));
    declaration.traits.spelling = prolog::spelling_of(terms, goal, static_cast<uint32_t>(declaration.arity));
  }
  define(task, std::move(declaration), is_undefined(task.database, key) ? Term{atoms::fail} : goal);
}

void add_open_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal, const Opening& opening) {
  TermStore& terms = task.database.terms;
  bias::Declaration open{"", declaration.arity - std::popcount(opening.places), {}, {}, declaration.line};
  std::vector<uint32_t> numbers;
  for (int at = 0, hidden = open.arity; at < declaration.arity; ++at) {
    numbers.push_back(static_cast<uint32_t>(has_bit(opening.places, at) ? hidden++ : std::ssize(open.types)));
    if (!has_bit(opening.places, at)) open.types.push_back(declaration.types[at]);
  }
  for (ArgSet& direction : declaration.directions) {
    ArgSet& inputs = open.directions.emplace_back();
    for_each_bit(direction & ~opening.places, [&](int at) { inputs |= bit(static_cast<int>(numbers[at])); });
    direction |= opening.places;
  }
  Term body = with_variables_renumbered(terms, goal, numbers);
  open.traits = {prolog::spelling_of(terms, body, static_cast<uint32_t>(open.arity)), 0, opening, false,
                 declaration.traits.numerical};
  declaration.traits.full = true;
  add_body_goal(task, declaration, goal);
  const prolog::Key key = prolog::key_of(terms, goal);
  const auto gives_every_answer = [&](ArgSet direction) {
    return direction != first_bits(declaration.arity) &&
           prolog::ModeAnalysis(task.database)
                   .analyse(task.body_keys.back(), direction & ~opening.places)
                   .safety == prolog::Safety::proven;
  };
  if (is_undefined(task.database, key)) {
    body = atoms::fail;
  } else if (!has_only_facts(task.database, key) &&
             !std::ranges::all_of(declaration.directions, gives_every_answer)) {
    // A procedure may accept a constant that it would not return, so the skeleton's literal must always hold.
    body = terms.compound(atoms::comma, {atoms::truth, atoms::truth});
  }
  define(task, std::move(open), body);
}

void add_fork_predicates(TaskFiles& task) {
  for (const bias::Declaration& declared : task.bias.negatable) add_negation(task, declared);
  for (const bias::Declaration& declared : task.bias.numerical) add_numerical(task, declared);
}

}  // namespace musper
