#pragma once

#include "eval/problem.hpp"
#include "learn/candidate.hpp"
#include "musper/result.hpp"

namespace musper::learning {

/// With the rules and literals in the order given.
Rules write_program(const Space& space, const Program& ordered);
/// The program as it is printed: in an order that Prolog can run, its variables numbered as they appear.
Rules describe_program(const eval::Problem& problem, const Program& program);

Musp describe_musp(const eval::Problem& problem, const Program& subprogram);

Score score_of(const eval::Problem& problem, const Candidate& candidate);

}  // namespace musper::learning
