#pragma once

#include <variant>

#include "api/program_text.hpp"
#include "api/rule_reader.hpp"
#include "api/task_parts.hpp"
#include "logic/joined.hpp"

namespace musper {

/// Rules of a problem's space.
struct Hypothesis {
  Program program;
  std::vector<JoinedRule> joined;
};

/// A user's program as hypotheses of a task, less the given rules.
struct Placement {
  /// One for each target, or else one for all of them together.
  std::vector<Hypothesis> apart;
  std::optional<Hypothesis> together;
  /// If it is outside the space. Unless the only cause is too many rules, the hypotheses are then incomplete.
  std::optional<Misfit> misfit;
};

/// For the task's spaces after --grow has raised their bounds `growth` times. It lives as long as the text.
/// Throws Cancelled.
Placement place(const Task::Parts& task, ProgramText& text, bool join, int growth,
                const std::stop_token& stop);

/// The rule to blame, and the cause.
std::string describe(const ProgramText& text, const Misfit& misfit);

}  // namespace musper
