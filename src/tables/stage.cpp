#include "tables/stage.hpp"

#include "logic/tuning.hpp"

namespace musper::tables {

double price_of_a_literal(size_t tests, double errors, double total) {
  const double bits_per_error = std::max(0.5, std::log2((std::max(0.0, total - errors) + 1) / (errors + 1)));
  const double by_length = tuning::bits_charged * std::log2(static_cast<double>(tests) + 1) / bits_per_error;
  // At a half, the shortest rule must mend two rows.
  const double price = std::max({0.5, by_length, tuning::spread_charged * std::sqrt(errors)});
  return std::round(20 * price) / 20;
}

}  // namespace musper::tables
