#include "combine/dual_bound.hpp"

#include <algorithm>

#include "combine/cover_matrix.hpp"

namespace musper::combine {
namespace {

/// Far above any rounding error.
constexpr double margin = 1e-3;

}  // namespace

std::optional<DualBound> DualBound::find(const std::vector<Candidate>& rules, int best,
                                         const std::stop_token& stop) {
  constexpr int steps = 1000;
  constexpr size_t usual_sample = 128;
  constexpr size_t least_per_class = 8;
  CoverMatrix matrix(rules, stop);
  const double bound = improve_duals(matrix.columns, matrix.all, matrix.duals, best - margin, steps);
  if (bound <= best - 1 + margin) return std::nullopt;
  const auto classes = static_cast<size_t>(
      std::count_if(matrix.duals.begin(), matrix.duals.end(), [](double dual) { return dual > 0; }));
  DualBound found;
  // No known rule tells a class's examples apart, so its dual value can be spread over any of them. A sample
  // keeps the tables small, and one that is not too small keeps chance violations rare.
  for (const uint32_t element : matrix.all) {
    const std::vector<size_t>& examples = matrix.elements[element].examples;
    const size_t count = std::min(examples.size(), std::max(least_per_class, usual_sample / classes));
    const double dual = matrix.duals[element] * (best - 1) / bound / static_cast<double>(count);
    for (size_t i = 0; dual > 0 && i < count; ++i)
      found.duals_.emplace_back(examples[i * examples.size() / count], dual);
  }
  return found;
}

bool DualBound::is_violated_by(const Bitset& positives, int size) const {
  double worth = 0;
  for (const auto& [example, dual] : duals_) worth += dual * static_cast<double>(positives.test(example));
  return worth >= size - margin * margin;
}

Bitset DualBound::support(size_t positives) const {
  Bitset examples(positives);
  for (const auto& entry : duals_) examples.set(entry.first);
  return examples;
}

}  // namespace musper::combine
