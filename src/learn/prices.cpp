#include "learn/prices.hpp"

#include <algorithm>

#include "learn/cover_matrix.hpp"

namespace musper::learning {
namespace {

/// Far above any rounding error.
constexpr double margin = 1e-3;

}  // namespace

std::optional<Prices> Prices::find(const std::vector<Candidate>& rules, int best,
                                   const std::stop_token& stop) {
  constexpr int steps = 1000;
  constexpr size_t usual_sample = 128;
  constexpr size_t least_per_class = 8;
  CoverMatrix matrix(rules, stop);
  const double bound = raise_prices(matrix.columns, matrix.all, matrix.prices, best - margin, steps);
  if (bound <= best - 1 + margin) return std::nullopt;
  const auto classes = static_cast<size_t>(
      std::count_if(matrix.prices.begin(), matrix.prices.end(), [](double price) { return price > 0; }));
  Prices found;
  // No known rule tells a class's examples apart, so its price can be spread over any of them. A sample
  // keeps the tables small, and one that is not too small keeps chance bargains rare.
  for (const uint32_t element : matrix.all) {
    const std::vector<size_t>& examples = matrix.elements[element].examples;
    const size_t count = std::min(examples.size(), std::max(least_per_class, usual_sample / classes));
    const double price = matrix.prices[element] * (best - 1) / bound / static_cast<double>(count);
    for (size_t i = 0; price > 0 && i < count; ++i)
      found.prices_.emplace_back(examples[i * examples.size() / count], price);
  }
  return found;
}

bool Prices::bargain(const Bitset& positives, int size) const {
  double worth = 0;
  for (const auto& [example, price] : prices_) worth += price * static_cast<double>(positives.test(example));
  return worth >= size - margin * margin;
}

Bitset Prices::priced(size_t positives) const {
  Bitset examples(positives);
  for (const auto& entry : prices_) examples.set(entry.first);
  return examples;
}

}  // namespace musper::learning
