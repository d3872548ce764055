#include "search/describe.hpp"

#include "eval/prolog_form.hpp"
#include "prolog/writer.hpp"

namespace musper::search {
namespace {

std::string write_renumbered(const Space& space, Rule rule) {
  Renaming renaming = identity_renaming;
  VarSet seen = rule.head.vars();
  for (Literal& literal : rule.body) {
    for (int i = 0; i < literal.arity(); ++i) {
      if (!has_bit(seen, literal.arg(i))) renaming[literal.arg(i)] = static_cast<Var>(std::popcount(seen));
      seen |= bit(literal.arg(i));
    }
    literal = literal.renamed(renaming);
  }
  return prolog::write_rule(space, rule);
}

}  // namespace

Rules write_program(const Space& space, const Program& ordered) {
  Rules rules;
  for (const Rule& rule : ordered) rules.push_back(write_renumbered(space, rule));
  return rules;
}

Rules describe_program(const eval::Problem& problem, const Program& program) {
  return write_program(problem.space, eval::order_for_prolog(problem, program));
}

Musp describe_musp(const eval::Problem& problem, const Program& subprogram) {
  return {describe_program(problem, subprogram), size_of(subprogram), subprogram[0].headless()};
}

Score score_of(const eval::Problem& problem, int size, int tp, int fp) {
  return {size, tp, static_cast<int>(problem.positives.size()) - tp,
          static_cast<int>(problem.negatives.size()) - fp, fp};
}

}  // namespace musper::search
