#pragma once

#include "learn/family_walk.hpp"

namespace musper::learning {

/// Finds the rules of a family that a union of least size + FN + FP could hold. A test is tried only if it
/// excludes some row of a negative example, and a rule is extended only while it has more false positives
/// than the extension has literals: otherwise the shorter rule does at least as well.
class NoisyWalk : public FamilyWalk {
 public:
  using FamilyWalk::FamilyWalk;

  /// False if the table cannot hold the family.
  bool run();

 private:
  void visit(size_t depth, TestSet allowed);
  void finish(Level& here, const TestSet& tests);
  void offer(const Bitset& positives, const Bitset& negatives);

  Objective objective_{true, context_.options.all_optimal};
  /// The shorter rules on the path that are in the hypothesis space.
  std::vector<Candidate> ancestors_;
};

}  // namespace musper::learning
