#pragma once

#include "combine/parts.hpp"
#include "prune/context.hpp"

namespace musper::search {

/// Finds every joined rule of the context's size that could be of use, given all the parts up to that size.
/// Returns whether a longer one could be too.
///
/// Without noise, a consistent rule has for each negative a part that excludes it, so this takes one negative
/// that is left and tries each such part. With noise it tries each part that excludes any. A conjunction
/// that fails the bounds is not extended. Sound because further parts only take positives away.
bool join_exactly(const prune::Context& context, const std::vector<combine::Part>& parts,
                  prune::Findings& findings);

}  // namespace musper::search
