// Suppose that two students differ only in that the class of one is taught in the right faculty. If one is a
// positive and the other a negative, then every complete and consistent program calls `faculty`, and whatever
// links it to a student. With six such predicates, no program of five body literals need be generated.
//
// A predicate is needed if a homomorphism of the other facts takes a positive to a negative. Sound for whole
// answers, because it takes each derivation of the positive to one of the negative, whatever the rules are.
// That would not hold of rules with constants or negated inventions.
#include "eval/homomorphism.hpp"
#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::prune {

bool needed_predicates(musp::Checker& checker, const LearnOptions& options, Constraints& out) {
  const eval::Problem& problem = checker.problem();
  const Space& space = problem.space;
  if (!space.has_programs() || options.noisy || !problem.background.has_only_tables ||
      space.has_open_places() || space.negates_inventions || !space.given.empty() ||
      problem.files.has_open_examples || !problem.contradicted.none())
    return false;
  eval::HomomorphismSearch search(problem, tuning::mapping_steps);
  Rule needed;
  for (PredicateId id = 0; id < space.target; ++id) {
    if (search.finds_one_without(id)) needed.body.push_back(Literal::head(id, space.predicates[id].arity));
  }
  if (!needed.body.empty())
    out.push_back({{Kind::lacking, {std::move(needed)}}, Scope::programs, Role::whole});
  return false;
}

}  // namespace musper::prune
