#pragma once

#include <compare>

#include "bias/circuit.hpp"
#include "bias/syntax.hpp"

namespace musper::bias {

/// Clingo's order of terms: #inf, integers, names, strings, functions, #sup.
std::strong_ordering order(const TermStore& terms, Term a, Term b);
bool holds(Relation relation, std::strong_ordering ordering);

/// A ground #count, #sum, #min or #max, each of whose tuples is present under a signal. Comparing it with a
/// bound gives a signal: `#max{1:a; 2:b; 3:c} > 1` is `b or c`.
class Aggregate {
 public:
  Aggregate(Condition::Kind kind, TermStore& terms, Circuit& circuit)
      : kind_(kind), terms_(terms), circuit_(circuit) {}

  /// How much `add` would make it grow.
  [[nodiscard]] size_t cost_of_adding(Term tuple, Signal present) const;
  void add(Term tuple, Signal present);
  [[nodiscard]] size_t size() const { return units_.size() + candidates_.size(); }
  Signal compare(Relation relation, Term bound);
  std::vector<Term> possible_values();

 private:
  [[nodiscard]] bool is_extremum() const {
    return kind_ == Condition::Kind::min || kind_ == Condition::Kind::max;
  }
  [[nodiscard]] int64_t weight(Term tuple) const;
  /// The value of an extremum with no tuples.
  Term neutral() { return terms_.atom(kind_ == Condition::Kind::min ? "#sup" : "#inf"); }
  /// `relation` is `greater` or `at_least`.
  Signal is_above(Relation relation, Term bound);

  Condition::Kind kind_;
  TermStore& terms_;
  Circuit& circuit_;
  /// A sum is `least_` plus the number of these that hold.
  std::vector<Signal> units_;
  int64_t least_ = 0;
  std::vector<std::pair<Term, Signal>> candidates_;
};

}  // namespace musper::bias
