#include "eval/prolog_form.hpp"

#include <algorithm>

#include "prolog/reader.hpp"

namespace musper::eval {
namespace {

Body ordered_body(const RulePlan& rule, const Body& residue) {
  Body body;
  for (const Step& step : rule.steps) body.push_back(step.literal);
  body.insert(body.end(), residue.begin(), residue.end());
  return body;
}

prolog::Clause clause_of(TermStore& terms, const Problem& problem, const Rule& rule, bool errors_fail) {
  const Space& space = problem.space;
  const auto filled = [&](Literal literal) {
    const Term goal = literal_term(terms, space, literal);
    if (rule.constants.empty()) return goal;
    std::vector<Term> args = terms.args(goal);
    for (const Constant& constant : rule.constants)
      std::ranges::replace(args, terms.variable(constant.variable),
                           read_constant(terms, problem.files.database, constant.text));
    return terms.compound(terms.name(goal), args);
  };
  prolog::Clause clause{filled(rule.head), atoms::truth, limits::variables, {}};
  for (size_t i = rule.body.size(); i-- > 0;) {
    Term goal = filled(rule.body[i]);
    if (space.is_negated_in(rule.head, rule.body[i])) goal = terms.compound(terms.atom("\\+"), {goal});
    if (errors_fail && space.background(rule.body[i].predicate()))
      goal = terms.compound(terms.atom("catch"), {goal, terms.variable(clause.variables++), atoms::fail});
    clause.body = clause.body == atoms::truth ? goal : terms.compound(atoms::comma, {goal, clause.body});
  }
  return clause;
}

}  // namespace

Program order_for_prolog(const Problem& problem, const Program& program) {
  const bool headless = !program.empty() && program[0].headless();
  const Planner planner(problem.background, problem.space);
  Program ordered;
  for (const Routine& routine :
       headless ? planner.plan_for_prolog(program, program[0].head, 0)
                : planner.plan_for_prolog(program, problem.space.head(), problem.example_mode)) {
    for (const RulePlan& rule : routine.rules) {
      if (rule.number < program.size())
        ordered.push_back({rule.head, ordered_body(rule, rule.residue), rule.constants});
    }
  }
  return ordered;
}

Term read_constant(TermStore& terms, const prolog::Database& database, const std::string& text) {
  const std::string sentence = "constant(" + text + ").";
  prolog::Reader reader("a constant", sentence, terms, database.operators);
  return terms.arg(reader.next().value_or(prolog::Sentence()).term, 0);
}

Term literal_term(TermStore& terms, const Space& space, Literal literal) {
  if (literal.predicate() == Rule::no_head) return terms.atom("$satisfiable");
  std::vector<Term> args(literal.arity());
  for (int i = 0; i < literal.arity(); ++i) args[i] = terms.variable(literal.arg(i));
  return terms.compound(terms.atom(space.predicates[literal.predicate()].name), args);
}

prolog::Procedures prolog_clauses(TermStore& terms, const Problem& problem, const Plan& plan,
                                  PrologForm form) {
  const Space& space = problem.space;
  prolog::Procedures procedures;
  for (const Routine& routine : plan) {
    const Term head = literal_term(terms, space, routine.head);
    prolog::Procedure& procedure = procedures[prolog::key_of(terms, head)];
    for (const RulePlan& rule : routine.rules) {
      const Body body = ordered_body(rule, form == PrologForm::logical_part ? rule.pure : rule.residue);
      procedure.clauses.push_back(
          clause_of(terms, problem, {routine.head, body, rule.constants}, form == PrologForm::errors_fail));
    }
  }
  return procedures;
}

prolog::Procedures prolog_clauses(TermStore& terms, const Problem& problem, const Program& ordered) {
  const Space& space = problem.space;
  prolog::Procedures procedures;
  for (PredicateId id = space.target; id < space.predicates.size(); ++id)
    procedures[prolog::key_of(terms.atom(space.predicates[id].name),
                              static_cast<uint32_t>(space.predicates[id].arity))];
  for (const Program* rules : {&ordered, &space.given}) {
    for (const Rule& rule : *rules) {
      const prolog::Clause clause = clause_of(terms, problem, rule, false);
      procedures[prolog::key_of(terms, clause.head)].clauses.push_back(clause);
    }
  }
  return procedures;
}

}  // namespace musper::eval
