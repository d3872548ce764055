#pragma once

#include <vector>

#include "check/theory.hpp"
#include "logic/bitset.hpp"

namespace musper::check {

/// Stands for the rules of at least this size that entail at most these of the counted positives, and at
/// least these negatives.
struct Column {
  [[nodiscard]] bool replaces(const Column& other) const {
    return size <= other.size && other.positives.subset_of(positives) && negatives.subset_of(other.negatives);
  }

  int size = 0;
  Bitset positives;
  Bitset negatives;
};

/// The combine stage. If some column stands for each rule, no union of rules costs less than the cheapest
/// choice of columns.
class Cover {
 public:
  /// For so many counted positives.
  Cover(const Theory& theory, size_t counted) : theory_(theory), counted_(counted) {}

  /// Whether it would add nothing: it cannot pay for itself, or another replaces it.
  [[nodiscard]] bool implies(const Column& column) const;
  void add(const Column& column);
  /// Columns that cost less than the claimed program, together with `first` if there is one. Nothing if there
  /// are none. Throws Cancelled.
  [[nodiscard]] std::optional<std::vector<Column>> cheaper_choice(const Column* first = nullptr) const;

 private:
  const Theory& theory_;
  size_t counted_;
  std::vector<Column> columns_;
};

}  // namespace musper::check
