#pragma once

#include <optional>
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
  /// Or out of steps, which are about as long as those of a join.
  uint64_t steps = UINT64_MAX;
};

/// The best that was found within some steps.
struct CoverAttempt {
  std::optional<Selection> cover;
  /// No cover is smaller than that one, or if there is none, within the limit on the size.
  bool exact = false;
  uint64_t steps = 0;
};

/// The smallest sets of candidates that cover every positive example that any of them covers: weighted set
/// cover by branch and bound, with Lagrangian lower bounds.
std::vector<Selection> smallest_covers(const std::vector<Candidate>& candidates, CoverLimits limits,
                                       const std::stop_token& stop);
/// One of those.
CoverAttempt smallest_cover(const std::vector<Candidate>& candidates, CoverLimits limits,
                            const std::stop_token& stop);

}  // namespace musper::combine
