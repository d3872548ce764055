#pragma once

#include "eval/tester.hpp"
#include "logic/ground_rule.hpp"

namespace musper::eval {

/// The single rules of a recursive target, with its positives as the table that its recursive calls read.
///
/// In a closed world, a program is complete and consistent just if each of its rules is consistent here, and
/// together they derive all the positives.
class StepProblem {
 public:
  /// If its world is not closed, it must have the `negatives` that would close it. Throws InputError if it is
  /// beyond the limits.
  StepProblem(const Problem& recursive, const std::optional<TupleSet>& negatives);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The same rule in the recursive problem.
  [[nodiscard]] Rule as_recursive(const Rule& rule) const { return {recursive_.head(), rule.body}; }
  /// Its instances on the positives that it `covers`, but for those whose conclusion is among their premises.
  /// Nothing if the budget of an example does not last. The tester is one of this problem.
  std::optional<GroundRule> grounded(const Rule& rule, const Bitset& covers, Tester& tester) const;

 private:
  const Space& recursive_;
  Background background_;
  Problem problem_;
  /// By row of the table, the first positive that it stands for.
  std::vector<uint32_t> positive_of_row_;
};

}  // namespace musper::eval
