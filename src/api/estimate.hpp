#pragma once

#include <cmath>
#include <numeric>

#include "musper/cross_validation.hpp"

namespace musper {

/// Of a figure that each fold may have.
template <class SomeFold, class Figure>
Estimate estimate(const std::vector<SomeFold>& folds, Figure figure) {
  std::vector<double> values;
  for (const SomeFold& fold : folds) {
    if (const std::optional<double> value = figure(fold)) values.push_back(*value);
  }
  if (values.empty()) return {};
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, count > 1 ? std::optional(std::sqrt(squares / (count - 1) / count)) : std::nullopt};
}

}  // namespace musper
