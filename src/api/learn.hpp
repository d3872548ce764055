#pragma once

#include <tbb/task_arena.h>

#include "musper/learn.hpp"
#include "prune/tally.hpp"

namespace musper {

/// The public `learn`, which also notes what pruning has fired.
Result learn(const Task& task, const LearnOptions& options, prune::Tally& tally);

/// Those that need no task to be judged. Throws InputError.
void check_options(const LearnOptions& options);

/// The user's, or else CaDiCaL with the seed.
SolverFactory solver_of(const LearnOptions& options);

/// With as many threads as the options ask for and the machine allows.
tbb::task_arena arena_for(const LearnOptions& options);

}  // namespace musper
