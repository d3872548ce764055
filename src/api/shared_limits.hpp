#pragma once

#include "api/learned.hpp"

namespace musper {

/// What a whole program may hold, for all its targets together.
struct SharedLimits {
  auto operator<=>(const SharedLimits&) const = default;

  int literals = INT32_MAX;
  int rules = INT32_MAX;
};

/// The programs that one target could have.
struct Offers {
  combine::Objective objective;
  std::vector<Learned> answers;
};

/// One program from each target, such that together they keep the limits and cost the least: a knapsack with
/// a choice for each item. Each target must offer some that fit. Only the programs, the score and the cost
/// are set.
Learned best_combination(const std::vector<Offers>& targets, SharedLimits limits);

}  // namespace musper
