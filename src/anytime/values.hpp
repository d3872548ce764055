// How the anytime search chooses constants and thresholds: a few telling ones to start from, and then each
// threshold moved to its best place.
#pragma once

#include "combine/objective.hpp"
#include "eval/columns.hpp"

namespace musper::anytime {

/// Calls `visit` for each value that enough positives pass, with the examples that pass it in the two sets.
/// Of thresholds it takes only the most informative, and the tightest that lose no positive and a quarter of
/// them.
void for_each_telling_value(const eval::Column& column, const eval::Rows& positive_rows,
                            const eval::Rows& negative_rows, int least_support, Bitset& positives,
                            Bitset& negatives, const std::function<void(uint32_t)>& visit);

/// Moves one threshold after another of a rule or a joined rule to where it adds the most to `rest`, until
/// none moves. For `B >= c` an example matters only through its greatest B, so each move costs a join and a
/// sort. Nothing if none moves. Adds the work done to `steps`.
std::optional<combine::Candidate> with_thresholds_moved(eval::Tester& tester,
                                                        const combine::Objective& objective,
                                                        const combine::Candidate& rule,
                                                        const combine::Candidate& rest, uint64_t& steps);

}  // namespace musper::anytime
