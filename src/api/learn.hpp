#pragma once

#include "musper/learn.hpp"
#include "prune/tally.hpp"

namespace musper {

/// The public `learn`, which also notes what pruning has fired.
Result learn(const Task& task, const LearnOptions& options, prune::Tally& tally);

}  // namespace musper
