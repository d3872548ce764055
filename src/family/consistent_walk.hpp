#pragma once

#include "family/walk.hpp"

namespace musper::family {

/// Finds the minimal consistent rules of a family. A consistent rule has, for every row of a negative
/// example, a test that the row fails. So the walk picks the row that the fewest tests exclude and tries
/// each of those: a hitting-set search. A negative example gets rows only once some rule entails it.
/// Where a rule must cover certain positives, a sample of those is tried before all of them.
class ConsistentWalk : public Walk {
 public:
  using Walk::Walk;

  /// False if the table cannot hold the family, or it has too many candidates to hand over at once.
  bool run();

 private:
  /// One of `next` must be added. Only one of `last` can complete the rule on its own.
  struct Options {
    TestSet next;
    TestSet last;
  };

  /// Why a walk broke off.
  enum class Obstacle : uint8_t { none, small_sample, large_table, many_candidates };

  bool run_on_samples();
  bool load_positives(const Bitset& sample, int64_t most_rows_each);
  void reduce_positives();
  void visit(size_t depth, TestSet allowed);
  [[nodiscard]] std::optional<Options> options(const eval::Rows& negatives, const TestSet& allowed) const;
  std::optional<Options> examine(size_t depth, const TestSet& allowed);
  eval::Truth find_counterexample(size_t depth);
  bool may_still_pass(Bitset& positives, const Bitset& examples, int most);

  size_t next_negative_ = 0;
  std::vector<Bitset> found_;
  /// The positives outside the sample that have made a rule fail, and how many more times that
  /// may happen before they join it.
  Bitset missed_ = unseen_;
  int64_t patience_ = 0;
  Obstacle obstacle_ = Obstacle::none;
};

}  // namespace musper::family
