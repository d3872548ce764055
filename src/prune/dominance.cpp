#include "prune/dominance.hpp"

#include <cassert>

#include "logic/tuning.hpp"

namespace musper::prune {

Dominance::Dominance(const combine::Pool& rules, Objective objective, int size, const Bitset& goal)
    : objective_(objective), size_(size) {
  const int budget = size - objective.margin();
  if (objective.noisy) {
    for (const Candidate* rule : rules.strongest(tuning::dominance_rivals)) rivals_.push_back(*rule);
  } else if (objective.most_rules == INT32_MAX) {
    // A limit on the rules may leave no room for several in the place of one.
    const std::vector<Bitset> unions =
        rules.unions_within(budget, goal.size()).value_or(std::vector<Bitset>());
    for (const Bitset& covered : unions) dominators_.push_back({covered, 0, covered.count()});
  }
  std::vector<std::tuple<int, int, const Candidate*>> ranked;
  const bool single_rules = dominators_.empty();
  if (single_rules && !objective.noisy && rules.is_large()) indexed_ = rules.index();
  for (const Candidate* member :
       indexed_ != nullptr ? rules.strongest(tuning::dominance_rivals) : pointers_to(rules.members())) {
    const Candidate& rule = *member;
    const int64_t saved = objective.saving(0, rule.fp, rule.size - size) - objective.margin();
    const int slack = objective.noisy ? static_cast<int>(saved / objective.per_positive) : 0;
    if (single_rules && saved >= 0)
      ranked.emplace_back(rule.positives.count_common(goal) + slack, slack, member);
  }
  const auto by_reach = [](const auto& a, const auto& b) {
    return std::pair(-std::get<0>(a), std::get<2>(a)) < std::pair(-std::get<0>(b), std::get<2>(b));
  };
  const auto end =
      ranked.begin() +
      std::min<ptrdiff_t>(std::ssize(ranked), objective.noisy ? tuning::dominance_rivals : PTRDIFF_MAX);
  std::partial_sort(ranked.begin(), end, ranked.end(), by_reach);
  for (const auto& [reach, slack, rule] : std::span(ranked.begin(), end))
    dominators_.push_back({rule->positives, slack, reach});
}

bool Dominance::replaces_all_within(const Bitset& positives) const {
  const int count = positives.count();
  for (const Dominator& known : dominators_) {
    if (known.reach < count) break;
    if (known.slack == 0 ? positives.subset_of(known.positives)
                         : positives.count_outside(known.positives) <= known.slack)
      return true;
  }
  return indexed_ != nullptr && indexed_->covers(positives, size_ - objective_.margin());
}

bool Dominance::replaces(const Bitset& positives, const Bitset& negatives) const {
  assert((objective_.noisy || rivals_.empty()) && "without noise, a rival may lose no positive");
  const int tp = positives.count();
  const int fp = negatives.count();
  return std::ranges::any_of(rivals_, [&](const Candidate& rival) {
    return objective_.may_replace(rival, tp, fp, size_) &&
           objective_.replaces(rival, positives, negatives, size_);
  });
}

}  // namespace musper::prune
