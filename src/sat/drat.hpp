#pragma once

#include <filesystem>

#include "musper/solver.hpp"

namespace musper::sat {

/// CaDiCaL, writing its lemmas to this file as DRAT text. The file is whole once the solver is gone. Throws
/// std::runtime_error.
std::unique_ptr<Solver> cadical_with_drat(const std::filesystem::path& file);

}  // namespace musper::sat
