#pragma once

#include "api/learned.hpp"
#include "api/task_parts.hpp"

namespace musper {

/// Searches for the programs of all the task's targets: each apart, and then together if they may call each
/// other. Throws InputError.
Learned learn_targets(const Task::Parts& task, const LearnOptions& options, double seconds,
                      prune::Tally& tally);

}  // namespace musper
