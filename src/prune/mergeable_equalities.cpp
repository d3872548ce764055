// If the background knowledge says just `eq(X,X)`, then
//
//     f(A):- size(A,B),eq(B,C),big(C).
//
// does what the rule without `eq`, and with B for C, does. Sound on the conditions of mergeable_keys.cpp.
// Of `eq(B,C),eq(C,B)`, the one that is called second binds nothing and always holds, so it can go.
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

bool is_equality(const prolog::Database& database, prolog::Key key) {
  const prolog::Procedure* defined = database.find_defined(key);
  if (defined == nullptr) return prolog::name_of(key) == atoms::equals;
  if (defined->clauses.size() != 1 || defined->clauses[0].body != atoms::truth) return false;
  const std::vector<Term> args = database.terms.args(defined->clauses[0].head);
  return database.terms.is_variable(args[0]) && args[0] == args[1];
}

}  // namespace

bool mergeable_equalities(musp::Checker& checker, const LearnOptions&, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  if (!problem.allows_merging()) return false;
  for (PredicateId id = 0; id < problem.space.target; ++id) {
    const auto& [name, arity, types, modes, traits] = problem.space.predicates[id];
    // With no input to wait for, it could be what binds its variables.
    if (arity != 2 || traits.magic != 0 || traits.full || types[0] != types[1] ||
        !problem.space.is_one_type(types[0]) || std::ranges::count(modes, 0) != 0 ||
        !is_equality(problem.files.database, problem.background.relations[id].key()))
      continue;
    const Literal equal = Literal::head(id, 2);
    out.push_back({{Kind::equality, {Rule{.body = {equal}}}}});
    out.push_back(
        {{Kind::redundant_literal, {Rule{.body = {equal, Literal(id, std::array<Var, 2>{1, 0})}}}}});
  }
  return false;
}

}  // namespace musper::prune
