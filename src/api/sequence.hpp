#pragma once

#include "musper/learn.hpp"
#include "prune/tally.hpp"

namespace musper {

/// Metagol's `learn_seq`: learns the targets in order, each with the rules of those before it as background
/// knowledge, and with an equal share of the time that is left. So the status and the lower bound speak of
/// each target, given those rules.
Result learn_sequence(const Task& task, const LearnOptions& options, prune::Tally& tally);

}  // namespace musper
