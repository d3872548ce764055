#pragma once

#include "api/placement.hpp"
#include "musper/options.hpp"

namespace musper {

/// LearnOptions::start, placed in the task's space.
struct StartProgram {
  /// Empty if the options have none. Throws InputError if it is outside the space, or Cancelled.
  StartProgram(const Task::Parts& task, const LearnOptions& options);

  /// For the target of this number alone, or for all together. Null if it has no rules for that problem.
  [[nodiscard]] const Hypothesis* for_problem(const eval::Problem& problem, size_t target) const;

  Placement placement;
  /// How often --grow has to raise the bounds for it.
  int growth = 0;
};

}  // namespace musper
