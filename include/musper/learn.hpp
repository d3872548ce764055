#pragma once

#include "musper/options.hpp"
#include "musper/result.hpp"
#include "musper/task.hpp"

namespace musper {

/// Finds the smallest program that explains the task's examples. A timeout, the memory limit or
/// `options.stop` ends it with the best so far. Several head predicates are learned in turn, each with an
/// equal share of the time that is left, and then together if they may call each other. Throws InputError.
MUSPER_API Result learn(const Task& task, const LearnOptions& options = {});

}  // namespace musper
