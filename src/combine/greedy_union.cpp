#include "combine/greedy_union.hpp"

#include <algorithm>

#include "logic/tuning.hpp"

namespace musper::combine {
namespace {

struct Pick {
  const Candidate* rule = nullptr;
  /// The positives that no earlier pick covers.
  Bitset fresh;
};

/// From the last pick backwards, so that each need only be compared with the later ones.
std::vector<const Candidate*> without_spares(const std::vector<Pick>& picks, const Objective& objective) {
  std::vector<const Candidate*> kept;
  Bitset later(picks.empty() ? 0 : picks[0].fresh.size());
  for (size_t left = picks.size(); left > 0; --left) {
    const Pick& pick = picks[left - 1];
    const int lost = pick.fresh.count_outside(later);
    if (objective.merit(lost, 0, pick.rule->size) <= 0) continue;
    later |= pick.rule->positives;
    kept.push_back(pick.rule);
  }
  return kept;
}

}  // namespace

std::vector<const Candidate*> greedy_union(const std::vector<Candidate>& rules, const Candidate& base,
                                           const Objective& objective, int max_size,
                                           const std::stop_token& stop) {
  Bitset positives = base.positives;
  Bitset negatives = base.negatives;
  int size = base.size;
  // Each rule with its merit when it was last looked at, which seldom rises.
  std::vector<std::pair<double, const Candidate*>> open;
  open.reserve(rules.size());
  for (const Candidate& rule : rules) open.emplace_back(objective.merit(rule.tp, 0, rule.size), &rule);
  std::vector<Pick> picks;
  while (!open.empty()) {
    const double enough = stop.stop_requested() ? 0 : tuning::greedy_slack * std::ranges::max(open).first;
    for (auto& [merit, rule] : open) {
      if (merit < enough) continue;
      const bool fits =
          rule->size <= max_size - size && base.rules() + std::ssize(picks) < objective.most_rules;
      const int gained = fits ? rule->positives.count_outside(positives) : 0;
      merit = gained == 0 ? 0 : objective.merit(gained, rule->negatives.count_outside(negatives), rule->size);
      if (merit < enough || merit <= 0) continue;
      picks.push_back({rule, rule->positives - positives});
      positives |= rule->positives;
      negatives |= rule->negatives;
      size += rule->size;
      merit = 0;
    }
    std::erase_if(open, [](const auto& entry) { return entry.first <= 0; });
  }
  return without_spares(picks, objective);
}

}  // namespace musper::combine
