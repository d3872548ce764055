#include "eval/prolog_form.hpp"

#include <algorithm>

namespace musper::eval {
namespace {

Body ordered_body(const RulePlan& rule, size_t residue) {
  Body body;
  for (const Step& step : rule.steps) body.push_back(step.literal);
  body.insert(body.end(), rule.residue.begin(), rule.residue.begin() + static_cast<ptrdiff_t>(residue));
  return body;
}

}  // namespace

Program order_for_prolog(const Planner& planner, const Program& program, Literal head) {
  Program ordered;
  for (const Routine& routine : planner.plan_for_prolog(program, head, first_bits(head.arity()))) {
    for (const RulePlan& rule : routine.rules)
      ordered.push_back({rule.head, ordered_body(rule, rule.residue.size())});
  }
  return ordered;
}

Term literal_term(TermStore& terms, const Space& space, Literal literal) {
  if (literal.predicate() == Rule::no_head) return terms.atom("$satisfiable");
  std::vector<Term> args(literal.arity());
  for (int i = 0; i < literal.arity(); ++i) args[i] = terms.variable(literal.arg(i));
  return terms.compound(terms.atom(space.predicates[literal.predicate()].name), args);
}

prolog::Procedures prolog_clauses(TermStore& terms, const Space& space, const Plan& plan, PrologForm form) {
  prolog::Procedures procedures;
  for (const Routine& routine : plan) {
    const Term head = literal_term(terms, space, routine.head);
    prolog::Procedure& procedure = procedures[prolog::key_of(terms, head)];
    procedure.tabled = form == PrologForm::tabled;
    for (const RulePlan& rule : routine.rules) {
      const Body body =
          ordered_body(rule, form == PrologForm::logical_part ? rule.pure : rule.residue.size());
      prolog::Clause clause{head, atoms::truth, limits::variables, {}};
      for (size_t i = body.size(); i-- > 0;) {
        Term goal = literal_term(terms, space, body[i]);
        if (form == PrologForm::errors_fail && space.background(body[i].predicate())) {
          goal = terms.compound(terms.atom("catch"),
                                {goal, terms.variable(clause.variables++), terms.atom("fail")});
        }
        clause.body = clause.body == atoms::truth ? goal : terms.compound(atoms::comma, {goal, clause.body});
      }
      procedure.clauses.push_back(clause);
    }
  }
  return procedures;
}

}  // namespace musper::eval
