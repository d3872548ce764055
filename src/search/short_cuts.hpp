// Two phases that prove the best union of rules optimal, long before the search by size would. Both go
// through the remaining sizes in a narrow role, under bounds that the dual values of the known rules give.
// They collect only some rules, so what is known of all rules stays as it was when they began.
#pragma once

#include "search/explorer.hpp"

namespace musper::search {

/// Searches for a rule that violates the dual bound of the known rules. If there is none, the best union is
/// optimal. One that turns up joins the pool, which gives a new bound to try.
class BreakingDualBound : Phase {
 public:
  BreakingDualBound(Explorer& explorer, const Schedule& schedule)
      : explorer_(explorer), schedule_(schedule) {}

  /// Whether no rule that is not in the pool can be in a better union.
  bool proves_best(const prune::Knowledge& known);

 private:
  [[nodiscard]] bool wants(int size) const override;
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override { explorer_.combiner().add(std::move(found)); }
  [[nodiscard]] bool is_worth_trying() const;

  Explorer& explorer_;
  const Schedule& schedule_;
  prune::Knowledge known_;
  /// The combiner's, when the bound was found.
  uint64_t version_ = 0;
};

/// Under noise, a few positives may be enough to show that no union of the known rules is better. This
/// searches as if there were no others, which prunes far more. Sound because a program costs no less on all
/// the positives than on some.
class OnFewPositives : Phase {
 public:
  OnFewPositives(Explorer& explorer, const Schedule& schedule) : explorer_(explorer), schedule_(schedule) {}

  /// Whether no union of any rules is better.
  bool proves_best(const prune::Knowledge& known);

 private:
  [[nodiscard]] bool wants(int size) const override { return schedule_.is_wanted(size); }
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override { explorer_.combiner().add(std::move(found)); }
  bool survives_each_size(const Bitset& counted);

  Explorer& explorer_;
  const Schedule& schedule_;
  prune::Knowledge known_;
  /// Of the tries that have failed.
  uint64_t wasted_steps_ = 0;
};

}  // namespace musper::search
