#include "constants/resolved_values.hpp"

#include "logic/bitset.hpp"
#include "logic/stop.hpp"

namespace musper::constants {
namespace {

Term tuple_of(TermStore& terms, Literal literal, ArgSet places) {
  std::vector<Term> items;
  for_each_bit(places, [&](int at) { items.push_back(terms.variable(literal.arg(at))); });
  return terms.compound(terms.atom("values"), items);
}

/// Notes the arguments of each ground instance of `tuple`. False if the goal was cut off.
bool for_each_instance(eval::Tester& tester, prolog::Query query, Term tuple, const NoteValues& note) {
  TermStore& terms = tester.oracle().terms();
  prolog::Machine& machine = tester.oracle().machine();
  query.goal = terms.compound(atoms::comma, {terms.compound(atoms::equals, {tuple, tuple}), query.goal});
  return machine
             .solve(query,
                    [&] {
                      if (const Term found = machine.instance(tuple); terms.ground(found))
                        note(terms.args(found));
                      return true;
                    })
             .ending != prolog::Ending::undecided;
}

bool call_lazily(eval::Tester& tester, const Rule& before, Literal full, ArgSet places,
                 const NoteValues& note) {
  const eval::Problem& problem = tester.problem();
  TermStore& terms = tester.oracle().terms();
  const ArgSet inputs = problem.space.predicates[full.predicate()].modes[0] & ~places;
  const prolog::Procedures clauses =
      eval::prolog_clauses(terms, problem, eval::order_for_prolog(problem, {before}));
  const prolog::Clause& clause =
      clauses.at(prolog::key_of(terms, eval::literal_term(terms, problem.space, before.head))).clauses[0];
  const uint64_t budget = problem.background.budgets.call;
  bool seen_all = true;
  // For each input, its values on the positives and on the negatives.
  std::vector<std::array<std::vector<Term>, 2>> columns(static_cast<size_t>(std::popcount(inputs)));
  for (const size_t sign : {0U, 1U}) {
    const eval::ExampleSet& examples = sign == 0 ? problem.positives : problem.negatives;
    const auto keep = [&](std::span<const Term> values) {
      for (size_t at = 0; at < values.size(); ++at) columns[at][sign].push_back(values[at]);
    };
    for (size_t at = 0; at < examples.size(); ++at) {
      const Term goal = terms.compound(
          atoms::comma, {terms.compound(atoms::equals, {clause.head, examples[at].atom}), clause.body});
      seen_all = for_each_instance(tester, {goal, budget}, tuple_of(terms, full, inputs), keep) && seen_all;
    }
  }
  const Term call = eval::literal_term(terms, problem.space, full);
  std::vector<Term> args = terms.args(call);
  auto column = columns.begin();
  for_each_bit(inputs, [&](int at) {
    args[at] = terms.list(std::array{terms.list((*column)[0]), terms.list((*column)[1])});
    ++column;
  });
  const prolog::Query query{terms.compound(terms.name(call), args),
                            budget * (1 + problem.positives.size() + problem.negatives.size())};
  return for_each_instance(tester, query, tuple_of(terms, full, places), note) && seen_all;
}

/// The goal with one more argument in each call of the procedures.
Term with_argument(TermStore& terms, Term goal, const prolog::Procedures& procedures, Term argument) {
  std::vector<Term> args = terms.args(goal);
  if (terms.is(goal, atoms::comma, 2)) {
    for (Term& part : args) part = with_argument(terms, part, procedures, argument);
  } else if (procedures.contains(prolog::key_of(terms, goal))) {
    args.push_back(argument);
  }
  return terms.compound(terms.name(goal), args);
}

}  // namespace

bool for_each_lazy_value(eval::Tester& tester, const Rule& rule, size_t literal, const NoteValues& note) {
  const Space& space = tester.problem().space;
  const ArgSet places =
      space.predicates[rule.body[literal].predicate()].traits.opening.value_or(Opening()).places;
  Rule filled = rule;
  if (!space.fill_opening(filled, literal, std::vector<std::string>(std::popcount(places)))) return true;
  const Literal full = filled.body[literal];
  Body others;
  std::ranges::copy_if(rule.body, std::back_inserter(others), [&](Literal other) {
    return space.background(other.predicate()) && !space.predicates[other.predicate()].traits.opening;
  });
  bool seen_all = true;
  for (uint64_t chosen = 0; chosen < uint64_t{1} << others.size(); ++chosen) {
    throw_if_stopped(tester.oracle().stop());
    Rule before{rule.head, {}, rule.constants};
    for (size_t at = 0; at < others.size(); ++at) {
      if ((chosen >> at & 1U) != 0) before.body.push_back(others[at]);
    }
    const VarSet bound = space.bound_by(before, rule.head.vars(space.target_inputs) | rule.constant_vars());
    if (is_subset(before.body_vars(), bound) && space.can_call(full, bound | full.vars(places)))
      seen_all = call_lazily(tester, before, full, places, note) && seen_all;
  }
  return seen_all;
}

// Each learned predicate gets a further argument, which the rule binds to its values.
bool for_each_proved_value(eval::Tester& tester, const Program& program, size_t rule, VarSet variables,
                           Term example, const NoteValues& note) {
  const eval::Problem& problem = tester.problem();
  TermStore& terms = tester.oracle().terms();
  const eval::Plan plan =
      tester.planner().plan_for_prolog(program, problem.space.head(), problem.example_mode);
  const prolog::Procedures plain = eval::prolog_clauses(terms, problem, plan, eval::PrologForm::errors_fail);
  const auto values_from = [&](uint32_t first) {
    std::vector<Term> items;
    for_each_bit(variables,
                 [&](int v) { items.push_back(terms.variable(first + static_cast<uint32_t>(v))); });
    return terms.compound(terms.atom("values"), items);
  };
  prolog::Procedures threaded;
  for (const eval::Routine& routine : plan) {
    const Term head = eval::literal_term(terms, problem.space, routine.head);
    prolog::Procedure& own = threaded[prolog::key_of(terms.name(head), terms.arity(head) + 1)];
    own.clauses = plain.at(prolog::key_of(terms, head)).clauses;
    for (size_t at = 0; at < own.clauses.size(); ++at) {
      prolog::Clause& clause = own.clauses[at];
      const Term values =
          routine.rules[at].number == rule ? values_from(0) : terms.variable(clause.variables++);
      clause.head = with_argument(terms, clause.head, plain, values);
      clause.body = with_argument(terms, clause.body, plain, values);
    }
  }
  const Term tuple = values_from(terms.variable_count(example));
  return for_each_instance(
      tester,
      {with_argument(terms, example, plain, tuple), problem.background.budgets.call, false, &threaded}, tuple,
      note);
}

}  // namespace musper::constants
