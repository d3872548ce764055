#pragma once

#include "logic/space.hpp"
#include "logic/terms.hpp"

namespace musper::eval {

/// A number as a threshold sees it. The higher its `key`, the more thresholds it passes, so one sort serves
/// both `>=` and `=<`. A long double holds every 64-bit integer and every float exactly.
struct Level {
  std::partial_ordering operator<=>(const Level& other) const;
  bool operator==(const Level& other) const { return std::is_eq(*this <=> other); }

  long double key = 0;
  Term number = no_term;
  /// Of a larger integer, since several may have one key.
  std::string_view digits = {};
};

inline bool is_number(const TermStore& terms, Term term) {
  const TermKind kind = terms.kind(term);
  return kind == TermKind::integer || kind == TermKind::real || kind == TermKind::big_integer;
}

/// The tightest threshold that the value passes: itself, or else the bound that it exceeds. Nothing if it
/// passes none within the bounds, or is no integer or float.
std::optional<Level> level_of(TermStore& terms, const Opening& threshold, Term value);

/// Beside a float, Prolog rounds an integer to one. So floats and integers that they cannot hold have no
/// common order. This tells whether the values that it is shown have one.
class CommonOrder {
 public:
  bool holds_with(const TermStore& terms, const Level& level);

 private:
  bool has_float_ = false;
  bool has_long_integer_ = false;
};

/// A short number near the middle of the gap between two levels, which `passing` passes and `failing` does
/// not. Between 0.7913 and 0.8342 it is 0.81. Between integers it is an integer.
Term middle_of(TermStore& terms, const Opening& threshold, const Level& failing, const Level& passing);

}  // namespace musper::eval
