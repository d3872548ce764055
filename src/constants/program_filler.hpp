#pragma once

#include "constants/skeleton.hpp"
#include "prune/context.hpp"

namespace musper::constants {

/// Settles the programs with these skeletons by testing each. The constants to try are the values that each
/// open place takes in any use of its rule on the positives. No other is needed: a rule with another constant
/// has no part in the proof of a positive, and a threshold can be tightened to the next such value.
void fill_program(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                  prune::Findings& findings);

}  // namespace musper::constants
