#pragma once

#include "api/learned.hpp"
#include "api/task_parts.hpp"

namespace musper {

/// With a solver, and with what the task's own files ask for.
LearnOptions settled_options(const Task::Parts& task, LearnOptions options);

/// Searches for the programs of all the task's targets: each apart, and then together if they may call each
/// other. Throws InputError.
Learned learn_targets(const Task::Parts& task, const LearnOptions& options, double seconds,
                      prune::Tally& tally);

}  // namespace musper
