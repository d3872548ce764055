#pragma once

#include <functional>

#include "mpi/link.hpp"
#include "musper/solver.hpp"

namespace musper::mpi {

/// On every rank but 0: does the pieces that it is sent, until rank 0 says farewell. Whatever goes wrong is
/// reported there, as is a failure of `choose_solver`.
void help(Link& link, const std::function<SolverFactory()>& choose_solver);

}  // namespace musper::mpi
