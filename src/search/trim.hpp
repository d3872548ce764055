#pragma once

#include "combine/candidate.hpp"
#include "eval/problem.hpp"
#include "musper/options.hpp"

namespace musper::search {

/// Deletes rules and literals for as long as the program stays in the space and gets better. A proved union
/// of rules has none to lose, but one that was put together greedily may, and so may one that a stop left. If
/// `stop` fires, this gives the program as far as it has come.
combine::Candidate trimmed(const eval::Problem& problem, const LearnOptions& options,
                           combine::Candidate program, const std::stop_token& stop);

}  // namespace musper::search
