#pragma once

#include "combine/candidate.hpp"
#include "eval/problem.hpp"
#include "musper/result.hpp"

namespace musper::search {

/// With the rules and literals in the order given.
Rules write_program(const Space& space, const Program& ordered);
/// The program as it is printed: in an order that Prolog can run, its variables numbered as they appear.
Rules describe_program(const eval::Problem& problem, const Program& program);
/// The same, with its joined rules and the given ones.
Rules describe_program(const eval::Problem& problem, const combine::Candidate& candidate);
Rules with_given(const eval::Problem& problem, Rules learned);
/// Each part's literals stand together, and the recursive parts' own rules come after all the target's.
Rules write_joined(const eval::Problem& problem, const std::vector<JoinedRule>& joined);

Musp describe_musp(const eval::Problem& problem, const Program& subprogram);

/// Of a learned program with the given rules.
Score score_of(const eval::Problem& problem, int size, int tp, int fp);
inline Score score_of(const eval::Problem& problem, const combine::Candidate& candidate) {
  return score_of(problem, candidate.size, candidate.tp, candidate.fp);
}

}  // namespace musper::search
