#pragma once

#include "tables/attributes.hpp"

namespace musper::tables {

/// The question that the rules for one class answer. They go in front of a list, so they gain the rows of
/// their class that they cover, and lose those that the list got right. No other row matters.
struct Stage {
  /// Of the target table.
  Bitset positives;
  Bitset negatives;
  double positive_weight = 1;
  double negative_weight = 1;
};

/// What a literal must earn, in rows of weight 1, where there are so many tests to choose from and rules get
/// so much of the `total` weight wrong.
///
/// It is the greater of two prices. By description length, a test takes log2(tests) bits to name, and one
/// more error takes log2(right / wrong) bits to list, so noisy data and wide tables ask more. And a saving
/// that is small beside the spread of the errors, which is their square root, is not worth reading a
/// condition for.
double price_of_a_literal(size_t tests, double errors, double total);

}  // namespace musper::tables
