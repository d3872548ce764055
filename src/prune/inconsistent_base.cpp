// If `f(A,B):- edge(A,B).` entails too many negatives on its own, no recursive or inventing program with that
// rule is of use. Sound because further rules only add to what a program entails.
#include "prune/rules.hpp"
#include "prune/wrong_derivation.hpp"

namespace musper::prune {

bool inconsistent_base(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  const bool noisy = context.options.noisy;
  const size_t known = out.size();
  for (const Rule& rule : hypothesis) {
    if (hypothesis.size() == 1 || !problem.space.stands_alone(rule) || context.space.has_open_places(rule))
      continue;
    const Program key{canonical(rule)};
    std::optional<int> errors = context.caches.base_errors.find(key);
    if (!errors) {
      eval::Tester& tester = context.checker.tester();
      tester.load(key);
      errors = tester.cover(problem.negatives, noisy ? INT32_MAX : 1).covered.count();
      if (!tester.monotone()) errors = 0;
      context.caches.base_errors.store(key, *errors);
    }
    if (*errors <= context.bounds.tolerance()) continue;
    out.push_back({{Kind::generalisation, {rule}},
                   Scope::programs,
                   noisy ? context.job.role : Role::disjunct,
                   noisy ? context.job.size : 0});
    if (!learns_from_derivations(context)) continue;
    context.checker.tester().load(key);
    constrain_by_derivation(context, {rule}, context.checker.tester().cover(problem.negatives, 1).covered,
                            out);
  }
  return out.size() > known;
}

}  // namespace musper::prune
