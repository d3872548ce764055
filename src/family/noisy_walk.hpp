#pragma once

#include "family/walk.hpp"

namespace musper::family {

/// Finds the rules of a family that a union of least size + FN + FP could hold. A test is tried only if it
/// excludes some row of a negative example, and a rule is extended only while it has more false positives
/// than the extension has literals: otherwise the shorter rule does at least as well.
class NoisyWalk : public Walk {
 public:
  using Walk::Walk;

  /// False if the table cannot hold the family, or it has too many candidates to hand over at once.
  bool run();

 private:
  /// `newest` is the test that was just added, unless this is the root.
  void visit(size_t depth, TestSet allowed, std::optional<size_t> newest);
  void finish(Node& here, TestSet tests);
  void offer(const Bitset& positives, const Bitset& negatives);

  combine::Objective objective_ = prune::objective_of(context_.problem, context_.options);
  /// The shorter rules on the path that are in the hypothesis space.
  std::vector<combine::Candidate> ancestors_;
};

}  // namespace musper::family
