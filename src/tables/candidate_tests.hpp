#pragma once

#include "tables/attributes.hpp"

namespace musper::tables {

struct CandidateTest {
  Condition condition;
  /// By position in the rows that it was made for.
  Bitset passing;
  /// How well it tells the classes apart on its own.
  double merit = 0;
};

/// The tests that the search may use on some rows of a scope, of which the `positive` ones are of the class
/// in hand or linked to it. They are `=` and `!=` for categories, `>=` and `<` at places where the class
/// changes, and whether a value is missing. No two are passed by the same rows. Throws Cancelled.
std::vector<CandidateTest> candidate_tests(const Scope& scope, const RowMap& rows, const Bitset& positive,
                                           const std::stop_token& stop);

}  // namespace musper::tables
