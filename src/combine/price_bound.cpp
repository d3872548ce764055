#include "combine/price_bound.hpp"

#include <algorithm>
#include <cmath>

#include "logic/stop.hpp"

namespace musper::combine {

double price_bound(const std::vector<Candidate>& rules, const Objective& objective, size_t positives,
                   double enough, const std::stop_token& stop) {
  const double to_miss = objective.noisy ? static_cast<double>(objective.per_positive) : INFINITY;
  using Offer = std::pair<double, const Candidate*>;
  std::vector<Offer> offers;
  for (const Candidate& rule : rules) {
    const double price = static_cast<double>(rule.size * objective.per_literal) / std::max(1, rule.tp);
    if (price < to_miss) offers.emplace_back(price, &rule);
  }
  // The first few offers most often settle it, so they are not all sorted.
  const auto is_dearer = [](const Offer& a, const Offer& b) { return a.first > b.first; };
  std::ranges::make_heap(offers, is_dearer);
  Bitset priced(positives);
  double paid = 0;
  for (auto left = static_cast<int>(positives); left > 0; offers.pop_back()) {
    throw_if_stopped(stop);
    if (offers.empty()) {
      paid += left * to_miss;
      break;
    }
    std::ranges::pop_heap(offers, is_dearer);
    const auto [price, rule] = offers.back();
    if (paid + left * price >= enough) return enough;
    const int more = rule->positives.count_outside(priced);
    priced |= rule->positives;
    paid += more * price;
    left -= more;
  }
  // Costs are whole numbers, and the factor covers the rounding of the sum.
  return std::min(enough, std::ceil(paid * (1 - 1e-9)));
}

}  // namespace musper::combine
