// A program that entails too many negatives still does with a rule added. Sound because further rules only
// add to what a program entails. A single rule needs no such constraint: it never reaches the combine stage.
#include "prune/rules.hpp"

namespace musper::prune {

bool generalisations_of_inconsistent(const Context& context, const Program& hypothesis,
                                     const eval::TestResult& result, Constraints& out) {
  if (!result.inconsistent) return false;
  const bool noisy = context.options.noisy;
  const bool extensible = hypothesis.size() > 1 && context.checker.tester().monotone() &&
                          std::ssize(hypothesis) < context.problem.space.max_rules;
  out.push_back({{Kind::generalisation, hypothesis},
                 extensible ? Scope::programs : Scope::own_job,
                 noisy ? context.job.role : Role::disjunct,
                 noisy ? context.job.size : 0});
  return true;
}

}  // namespace musper::prune
