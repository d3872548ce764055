#pragma once

#include "musper/observer.hpp"
#include "prune/context.hpp"

// What LearnOptions::observer is told, and what it answers.
namespace musper {

LoopStep describe_step(const eval::Problem& problem, const prune::Job& job, const prune::TracedStep& step);

/// Throws InputError.
ExcludedPattern read_exclusion(const eval::Problem& problem, const LearnOptions& options,
                               const Exclusion& exclusion);

}  // namespace musper
