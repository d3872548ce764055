#include "combine/dual_bound.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "combine/cover_matrix.hpp"
#include "logic/tuning.hpp"

namespace musper::combine {
namespace {

/// Far above any rounding error.
constexpr double margin = 1e-3;

}  // namespace

std::optional<DualBound> DualBound::find(const std::vector<Candidate>& rules, int best,
                                         const std::stop_token& stop) {
  if (rules.empty()) return std::nullopt;
  assert(std::ranges::none_of(rules, &Candidate::fp) && "a cover costs only its size");
  CoverMatrix matrix(rules, stop);
  const double bound =
      improve_duals(matrix.columns, matrix.all, matrix.duals, best - margin, tuning::dual_steps, stop);
  if (bound <= best - 1 + margin) return std::nullopt;
  const auto classes = static_cast<size_t>(
      std::count_if(matrix.duals.begin(), matrix.duals.end(), [](double dual) { return dual > 0; }));
  DualBound found;
  found.support_ = Bitset(rules[0].positives.size());
  found.values_.resize(found.support_.size());
  // The values are rounded up, which can only make more rules violate the bound, and their sum fits 32 bits.
  constexpr double room = 1U << 30U;
  const double total = std::accumulate(matrix.duals.begin(), matrix.duals.end(), 1.0 * best + limits::body);
  found.unit_ = static_cast<uint32_t>(std::max(1.0, room / total));
  // No known rule tells a class's examples apart, so its dual value can be spread over any of them. A sample
  // keeps the tables small, and one that is not too small keeps chance violations rare.
  for (const uint32_t element : matrix.all) {
    const std::vector<size_t>& examples = matrix.elements[element].examples;
    const size_t count =
        std::min(examples.size(), std::max(tuning::dual_sample_per_class, tuning::dual_sample / classes));
    const double dual = matrix.duals[element] * (best - 1) / bound / static_cast<double>(count);
    for (size_t i = 0; dual > 0 && i < count; ++i) {
      const size_t example = examples[i * examples.size() / count];
      found.support_.set(example);
      found.values_[example] = 1 + static_cast<uint32_t>(dual * found.unit_);
    }
  }
  return found;
}

uint32_t DualBound::shortfall(const Bitset& positives, int size) const {
  uint32_t worth = 0;
  (positives & support_).for_each([&](size_t example) { worth += values_[example]; });
  const uint32_t needed = unit_ * static_cast<uint32_t>(size);
  return needed - std::min(needed, worth);
}

}  // namespace musper::combine
