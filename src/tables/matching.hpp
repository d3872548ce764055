// Runs a model's rules on data, a whole column at a time.
#pragma once

#include <cmath>

#include "tables/data.hpp"

namespace musper::tables {

/// For a category, `against` is its position. NaN is a missing value.
inline bool passes(Comparison comparison, double value, double against) {
  switch (comparison) {
    case Comparison::is: return value == against;
    case Comparison::is_not: return value < against || value > against;
    case Comparison::at_least: return value >= against;
    case Comparison::below: return value < against;
    case Comparison::missing: return std::isnan(value);
    case Comparison::present: return !std::isnan(value);
  }
  return false;
}

/// The rows of a table that match. Throws Cancelled.
Bitset matching(const Data& data, size_t table, const Pattern& pattern, const std::stop_token& stop);

/// For each row of the target table, the first rule that fires. Throws Cancelled.
std::vector<uint32_t> fired_rules(const Data& data, const std::vector<ListedRule>& rules,
                                  const std::stop_token& stop);

}  // namespace musper::tables
