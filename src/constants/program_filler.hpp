#pragma once

#include "constants/skeleton.hpp"
#include "prune/context.hpp"

namespace musper::constants {

/// Settles the programs with these skeletons, filling one place after another. The constants to try are the
/// values that the place takes in any use of its rule on the positives. No other is needed: a rule with
/// another constant has no part in the proof of a positive, and a threshold can be tightened to the next such
/// value.
///
/// A value can bring only the positives on which it was seen, besides those that need no such rule. So where
/// all must be covered, the values are those that they share, and two examples most often leave none.
///
/// Under negation none of this holds, and every value that the place takes on any example is tried.
void try_values(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                prune::Findings& findings);

}  // namespace musper::constants
