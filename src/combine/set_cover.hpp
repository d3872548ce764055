#pragma once

#include <stop_token>
#include <vector>

#include "combine/candidate.hpp"

namespace musper::combine {

/// Numbers of candidates.
using Selection = std::vector<size_t>;

/// How far smallest_covers looks.
struct CoverLimits {
  /// Only covers of at most this size are of interest.
  int size = INT32_MAX;
  /// The search is exact unless it runs out of nodes.
  uint64_t nodes = UINT64_MAX;
  /// How many covers of the least size to return.
  size_t covers = 1;
};

/// The smallest sets of candidates that cover every positive example that any of them covers: weighted set
/// cover by branch and bound, with Lagrangian lower bounds.
std::vector<Selection> smallest_covers(const std::vector<Candidate>& candidates, CoverLimits limits,
                                       const std::stop_token& stop);

}  // namespace musper::combine
