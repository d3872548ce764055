#pragma once

#include "learn/family_walk.hpp"

namespace musper::learning {

/// Finds the minimal consistent rules of a family. A consistent rule has, for every row of a negative
/// example, a test that the row fails. So the walk picks the row that the fewest tests exclude and tries
/// each of those: a hitting-set search. A negative example gets its rows only once some rule entails it.
class ConsistentWalk : public FamilyWalk {
 public:
  using FamilyWalk::FamilyWalk;

  /// False if the table cannot hold the family.
  bool run();

 private:
  /// One of `next` must be added. Only one of `last` can complete the rule on its own.
  struct Options {
    TestSet next;
    TestSet last;
  };

  void visit(size_t depth, TestSet allowed);
  [[nodiscard]] std::optional<Options> options(const TestSet& allowed) const;
  eval::Truth find_counterexample();
  [[nodiscard]] bool already_covered(const Bitset& positives) const;

  eval::Rows negatives_ = table_.no_rows();
  size_t next_negative_ = 0;
  std::vector<Bitset> found_;
  bool overflowed_ = false;
};

}  // namespace musper::learning
