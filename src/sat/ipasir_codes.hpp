#pragma once

#include "musper/solver.hpp"

namespace musper::sat {

/// Reads the result codes that IPASIR and CaDiCaL share.
inline Solver::Answer answer_of(int code) {
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  if (code == satisfiable) return Solver::Answer::satisfiable;
  return code == unsatisfiable ? Solver::Answer::unsatisfiable : Solver::Answer::stopped;
}

}  // namespace musper::sat
