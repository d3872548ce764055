// A complete program entails every positive, so each of its rules may take those as facts. With the positives
// path(a,b) and path(c,b), and the negative path(a,c), no complete and consistent program has the rule
//
//     path(A,B):- path(A,C),path(B,C).
//
// whatever its other rules are. One join so settles a rule for all the programs that hold it.
//
// Sound where only complete programs are wanted: for whole answers, and for all once the best is complete.
// Further rules only add to what a program entails, and its calls are exact.
#include <cassert>

#include "logic/canonical.hpp"
#include "prune/rules.hpp"

namespace musper::prune {

bool refuted_by_positives(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  const Space& space = problem.space;
  const bool is_whole = context.job.role == Role::whole;
  if (hypothesis.size() == 1 || context.options.noisy || context.options.join ||
      !(is_whole || context.bounds.wants_only_complete()) || !context.options.pruning.bound ||
      space.negates_inventions || problem.background.has_inexact_modes || problem.files.has_open_examples ||
      !problem.contradicted.none())
    return false;
  assert(context.bounds.tolerance() == 0 && "one negative is too many");
  const size_t known = out.size();
  for (const Rule& rule : hypothesis) {
    const auto is_invented = [&](Literal literal) { return literal.predicate() > space.last_target(); };
    if (space.stands_alone(rule) || is_invented(rule.head) || std::ranges::any_of(rule.body, is_invented) ||
        context.space.has_open_places(rule))
      continue;
    const Program key{canonical(rule)};
    std::optional<int> errors = context.caches.base_errors.find(key);
    if (!errors) {
      errors = context.checker.tester().one_step().leads_to_a_negative(key[0]) ? 1 : 0;
      context.caches.base_errors.store(key, *errors);
    }
    if (*errors > 0)
      out.push_back({{Kind::generalisation, {rule}},
                     Scope::programs,
                     context.bounds.wants_only_complete() ? Role::disjunct : Role::whole});
  }
  return out.size() > known;
}

}  // namespace musper::prune
