#pragma once

#include <optional>
#include <unordered_map>

#include "eval/join.hpp"
#include "eval/problem.hpp"

namespace musper::eval {

/// One thread's memo of the goals that a rule with one recursive call leads to from the examples: for
/// `f(A):- tail(A,B),f(B).`, the examples and all their tails.
class Subgoals {
 public:
  Subgoals(const Problem& problem, const Planner& planner, Join& join)
      : problem_(problem), planner_(planner), join_(join) {}

  /// Their arguments, valid until the next call. Null unless the call is ground when it is made, and the
  /// goals are few.
  const TupleSet* of(const Rule& recursion);

 private:
  std::optional<TupleSet> collect(const Rule& recursion);

  const Problem& problem_;
  const Planner& planner_;
  Join& join_;
  std::unordered_map<Rule, std::optional<TupleSet>, ProgramHash> known_;
  size_t kept_ = 0;
};

}  // namespace musper::eval
