#pragma once

#include <ostream>

#include "combine/objective.hpp"
#include "combine/set_cover.hpp"
#include "musper/solver.hpp"

namespace musper::combine {

/// The combine problem as weighted MaxSAT. Variable i + 1 selects candidate i, and costs its size. With
/// noise each wrong example costs its weight; without, each missed positive costs more than all candidates
/// together.
struct CoverProblem {
  const std::vector<Candidate>& candidates;
  Objective objective;
  int max_size = INT32_MAX;
  /// Of the formula. Past it, `solve` throws sat::TooLarge.
  size_t most_bytes = SIZE_MAX;

  /// Up to `count` best selections, if they are no worse than `incumbent` (or better, when `count` is 1).
  [[nodiscard]] std::vector<Selection> solve(const Candidate& incumbent, size_t count,
                                             const SolverFactory& solver, const std::stop_token& stop) const;
  void write_wcnf(std::ostream& out, WcnfFormat format) const;
};

}  // namespace musper::combine
