#pragma once

#include "eval/problem.hpp"

namespace musper::eval {

/// Whether the examples say of every atom that a rule could derive whether it holds. Then a complete and
/// consistent program entails just the positives. It takes tables for background, plain Datalog rules, and
/// for each target a label on every tuple of the values of its arguments' types.
bool has_closed_world(const Problem& problem);

/// What would close the world of a single target: the tuples of those values that are no positives. Nothing
/// if it takes more than that, or there are more than `most` tuples.
std::optional<TupleSet> all_but_positives(const Problem& problem, size_t most);

/// One of several targets, with the others that it may call as tables of their positives.
///
/// In a closed world, its rules in any complete and consistent program for all targets, with the inventions
/// that they lead to, are such a program here. So the least size here is a lower bound on theirs.
class TargetAlone {
 public:
  TargetAlone(const Problem& together, size_t target);

  [[nodiscard]] const Problem& problem() const { return problem_; }

 private:
  Background background_;
  Problem problem_;
};

}  // namespace musper::eval
