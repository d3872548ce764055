#include "prune/dominance.hpp"

namespace musper::prune {

Dominance::Dominance(const combine::Pool& rules, Objective objective, int size, size_t positives)
    : objective_(objective), size_(size) {
  constexpr size_t most_rivals = 256;
  const int budget = size - objective.margin();
  if (objective.noisy) {
    for (const Candidate* rule : rules.strongest(most_rivals)) rivals_.push_back(*rule);
  } else if (const auto unions = rules.unions_within(budget, positives)) {
    for (const Bitset& covered : *unions) dominators_.push_back({covered, 0, covered.count()});
  }
  const bool single_rules = dominators_.empty();
  for (const Candidate& rule : rules.members()) {
    const int slack = objective.noisy ? budget - rule.size - rule.fp : 0;
    if (single_rules && rule.size + rule.fp <= budget)
      dominators_.push_back({rule.positives, slack, rule.tp + slack});
  }
  std::ranges::stable_sort(dominators_, std::greater(), &Dominator::reach);
  if (objective.noisy && dominators_.size() > most_rivals) dominators_.resize(most_rivals);
}

bool Dominance::replaces_all_within(const Bitset& positives) const {
  const int count = positives.count();
  for (const Dominator& known : dominators_) {
    if (known.reach < count) break;
    if (known.slack == 0 ? positives.subset_of(known.positives)
                         : positives.count_outside(known.positives) <= known.slack)
      return true;
  }
  return false;
}

bool Dominance::replaces(const Bitset& positives, const Bitset& negatives) const {
  const int tp = positives.count();
  const int fp = negatives.count();
  return std::ranges::any_of(rivals_, [&](const Candidate& rival) {
    const int slack = size_ - rival.size;
    return tp - rival.tp <= slack && rival.fp - fp <= slack &&
           objective_.replaces(rival, positives, negatives, size_);
  });
}

}  // namespace musper::prune
