#pragma once

#include <filesystem>
#include <stop_token>

#include "sat/formula.hpp"

namespace musper::check {

/// Checks that the DIMACS file has the `expected` clauses or weaker ones, and that the DRAT file refutes it.
/// Each lemma must follow by unit propagation. Throws Rejected or Cancelled.
void check_refutation(const sat::StoredFormula& expected, const std::filesystem::path& dimacs,
                      const std::filesystem::path& drat, const std::stop_token& stop);

}  // namespace musper::check
