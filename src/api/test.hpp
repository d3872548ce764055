#pragma once

#include "musper/stages.hpp"

namespace musper {

/// Like test(), but gives up at the first example that stays undecided, and shares many examples out
/// among the threads of the current arena.
TestReport test_until_undecided(const Task& task, const Text& program, const std::stop_token& stop);

}  // namespace musper
