#pragma once

#include "api/task_parts.hpp"
#include "musper/options.hpp"

namespace musper {

/// Throws InputError if an option is out of range, or is not supported with another or with the task.
void check_options(const Task::Parts& task, const LearnOptions& options);

}  // namespace musper
