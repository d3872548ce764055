#pragma once

#include "constants/skeleton.hpp"
#include "prune/context.hpp"

namespace musper::constants {

/// Settles all rules with one skeleton at once. It joins the skeleton a literal at a time, over all examples.
/// Where a literal binds an open place, the rows are grouped by its value and each group goes on alone:
///
///     piece(A,B),colour(B,C)      C = red:  the rows of e1, e2, e4      C = blue:  the rows of e3
///
/// So each value costs only its own rows, however many values there are, and a group with too few positives
/// ends there. Thresholds come last, each as one sweep over its sorted values.
///
/// Returns false if some call is not exact or the rows are too many. Then `fill_program` must do it.
bool fill_rule(const prune::Context& context, const Skeleton& skeleton, prune::Findings& findings);

}  // namespace musper::constants
