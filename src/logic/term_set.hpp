#pragma once

#include "logic/bitset.hpp"
#include "logic/terms.hpp"

namespace musper {

/// The facts of a predicate of one argument, where the terms of its type have consecutive ids, as the rows of
/// a table do. Bit i stands for the term `first + i`.
struct TermSet {
  [[nodiscard]] bool has(Term term) const {
    return term - first < members.size() && members.test(term - first);
  }

  Term first = 0;
  Bitset members;
};

}  // namespace musper
