#pragma once

#include <functional>
#include <optional>

#include "prune/context.hpp"

namespace musper::prune {

/// Gives a constraint for two or three pure literals of the rule with this number, if they show one.
using JudgePart = std::function<std::optional<encode::Constraint>(const Body& part, size_t rule)>;

/// For each rule, appends the constraint of the first part that gives one. The parts hang together, and the
/// pairs come first. It does nothing where constraints of that kind would spare the hypothesis.
void judge_pure_parts(const Context& context, const Program& hypothesis, Kind kind, const JudgePart& judge,
                      Constraints& out);

}  // namespace musper::prune
