#pragma once

#include <optional>
#include <stop_token>

#include "bias/bias.hpp"

namespace musper::bias {

/// The line of a constraint that the program breaks, however its rules are ordered and its variables
/// numbered. Throws Cancelled.
std::optional<int> broken_constraint(const Bias& bias, const Space& space, const Program& program,
                                     const std::stop_token& stop);

}  // namespace musper::bias
