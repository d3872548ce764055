#pragma once

#include "search/search.hpp"

namespace musper {

/// What a user should know about an outcome: above all, why it is no complete program and what to change.
std::vector<std::string> diagnose(const eval::Problem& problem, const LearnOptions& options,
                                  const search::Outcome& outcome);

}  // namespace musper
