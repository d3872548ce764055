#pragma once

#include "eval/problem.hpp"

namespace musper::constants {

/// The search takes each threshold from an example's value, which puts it at the edge of its gap. This moves
/// each to a short number near the middle, so that the program entails the same examples and more of those to
/// come. If `stop` fires, the thresholds that are left stay where they are.
Program with_centred_thresholds(const eval::Problem& problem, Program program, const std::stop_token& stop);

}  // namespace musper::constants
