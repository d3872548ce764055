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

Term with_values(TermStore& terms, Term term, const std::vector<Term>& values) {
  if (terms.is_variable(term))
    return terms.variable_number(term) < values.size() ? values[terms.variable_number(term)] : term;
  if (terms.ground(term)) return term;
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = with_values(terms, arg, values);
  return terms.compound(terms.name(term), args);
}

Term with_variables_renumbered(TermStore& terms, Term term, const std::vector<uint32_t>& numbers) {
  std::vector<Term> values(numbers.size());
  std::ranges::transform(numbers, values.begin(), [&](uint32_t number) { return terms.variable(number); });
  return with_values(terms, term, values);
}

void add_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal) {
  TermStore& terms = task.database.terms;
  const prolog::Key key = prolog::key_of(terms, goal);
  if (declaration.traits.spelling.texts.empty()) {
    declaration.name = terms.text(terms.name(goal));
    if (goal == prolog::general_goal(terms, key) &&
        std::cmp_equal(prolog::arity_of(key), declaration.arity) && prolog::name_of(key) != atoms::equals)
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
  } else if (opening.lazy || (!has_only_facts(task.database, key) &&
                              !std::ranges::all_of(declaration.directions, gives_every_answer))) {
    // A procedure may accept a constant that it would not return, so the skeleton's literal must always hold.
    body = terms.compound(atoms::comma, {atoms::truth, atoms::truth});
  }
  define(task, std::move(open), body);
}

RuleLowering::RuleLowering(TaskFiles& task, Known& known, bias::Declaration like, prolog::Place place,
                           const std::vector<Term>& head_arguments)
    : task_(task), known_(known), like_(std::move(like)), place_(place) {
  rule_.arity = static_cast<int>(distinct(head_arguments).size());
}

Var RuleLowering::number_of(Term variable) {
  const auto number = static_cast<size_t>(std::ranges::find(variables_, variable) - variables_.begin());
  if (number == limits::variables)
    throw InputError(task_.database.files[place_.file], place_.line,
                     fmt::format("this rule needs more than the limit of {} variables", limits::variables));
  if (number == variables_.size()) variables_.push_back(variable);
  return static_cast<Var>(number);
}

/// An argument that is a term or a repeat becomes a new variable, which a further literal unifies with it.
std::vector<Var> RuleLowering::distinct(const std::vector<Term>& arguments) {
  constexpr uint32_t first_new = 4096;
  TermStore& terms = task_.database.terms;
  if (std::ssize(arguments) > limits::arity)
    throw InputError(task_.database.files[place_.file], place_.line,
                     fmt::format("the limit on arity is {}", limits::arity));
  std::vector<Var> args;
  std::vector<Term> unifications;
  for (auto argument = arguments.begin(); argument != arguments.end(); ++argument) {
    const bool is_plain =
        terms.is_variable(*argument) && std::find(arguments.begin(), argument, *argument) == argument;
    const Term variable =
        is_plain ? *argument : terms.variable(first_new + static_cast<uint32_t>(variables_.size()));
    args.push_back(number_of(variable));
    if (!is_plain) unifications.push_back(terms.compound(atoms::equals, {variable, *argument}));
  }
  for (const Term unification : unifications) add_goal(unification);
  return args;
}

void RuleLowering::add_call(bias::NamedMetarule::Atom atom, const std::vector<Term>& arguments) {
  atom.args = distinct(arguments);
  rule_.body.push_back(std::move(atom));
}

void RuleLowering::add_goal(Term goal, std::vector<std::pair<std::string, int>> passed) {
  TermStore& terms = task_.database.terms;
  std::vector<Term> own;
  terms.walk(goal, [&](Term part) {
    if (terms.is_variable(part) && std::ranges::count(own, part) == 0) own.push_back(part);
    return true;
  });
  std::vector<uint32_t> numbers(terms.variable_count(goal));
  for (uint32_t at = 0; at < own.size(); ++at) numbers[terms.variable_number(own[at])] = at;
  const Term general = with_variables_renumbered(terms, goal, numbers);
  if (!known_.contains(general) && std::ssize(own) <= limits::arity) {
    bias::Declaration declaration = like_;
    declaration.arity = static_cast<int>(own.size());
    declaration.types.assign(own.size(), any_type);
    declaration.line = place_.line;
    declaration.traits.spelling = prolog::spelling_of(terms, general, static_cast<uint32_t>(own.size()));
    declaration.passed = std::move(passed);
    add_body_goal(task_, std::move(declaration), general);
    known_[general] = task_.bias.body.back().name;
  }
  add_call({known_[general], 0, {}}, own);
}

void add_fork_predicates(TaskFiles& task) {
  for (const bias::Declaration& declared : task.bias.negatable) add_negation(task, declared);
  for (const bias::Declaration& declared : task.bias.numerical) add_numerical(task, declared);
}

}  // namespace musper
