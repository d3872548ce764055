#pragma once

#include <optional>
#include <stop_token>

#include "bias/bias.hpp"

namespace musper::bias {

/// The line of a constraint that the program breaks, however its rules are ordered and its variables
/// numbered. Throws Cancelled.
std::optional<int> broken_constraint(const Bias& bias, const Space& space, const Program& program,
                                     const std::stop_token& stop);

/// Whether each rule belongs to some part of the program that is a hypothesis and breaks no constraint, if
/// there are any. Throws Cancelled.
bool is_union_of_admitted(const Bias& bias, const Space& space, const Program& program,
                          const std::stop_token& stop);

}  // namespace musper::bias
