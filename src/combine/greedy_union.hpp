#pragma once

#include <stop_token>

#include "combine/objective.hpp"

namespace musper::combine {

/// Rules to add to `base`, found in a few passes over them, however many there are and however many it takes.
/// Each pass takes the rules that add nearly as much as any could. None that it gives can be spared.
///
/// It is what stands between a stop and the answer, so when `stop` fires it does not throw, but takes
/// whatever still adds anything, in one last pass.
std::vector<const Candidate*> greedy_union(const std::vector<Candidate>& rules, const Candidate& base,
                                           const Objective& objective, int max_size,
                                           const std::stop_token& stop);

}  // namespace musper::combine
