#pragma once

#include "prune/context.hpp"
#include "search/strategy.hpp"

namespace musper::search {

/// Jobs to open: one for each shape of this size that has from `least_rules` to `most_rules` rules.
struct Request {
  prune::Role role = prune::Role::disjunct;
  int size = 0;
  size_t least_rules = 1;
  size_t most_rules = 1;
  prune::Region region = prune::Region::all;
};

/// Jobs that run side by side until all are exhausted. The likeliest to end the search come first.
struct Pass {
  /// It is wanted only while a program of this size could beat the best so far.
  int size = 0;
  std::vector<Request> requests;
};

/// Which hypotheses are searched at which size.
///
/// Without recursion and invention, size n is one job: the rules of size n, as disjuncts. With them, size n
/// is the whole programs of size n, which must cover every positive and so fail early, and the disjuncts of
/// size n - 2, since a disjunct needs another rule of two literals or more to make a program.
class Schedule {
 public:
  Schedule(const eval::Problem& problem, const Strategy& strategy, const combine::Combiner& combiner)
      : problem_(problem), strategy_(strategy), combiner_(combiner) {}

  /// After these, every program of the size has been accounted for.
  [[nodiscard]] std::vector<Pass> passes(int size) const;
  /// The recursive and inventing programs that a union of this size could hold.
  [[nodiscard]] std::vector<Request> programs_for_unions(int size) const;
  /// Whether those are left out of the passes, for `Uniting`.
  [[nodiscard]] bool rations_unions() const { return strategy_.staggered && combiner_.objective().noisy; }
  /// Whether the passes could bring a better program.
  [[nodiscard]] bool is_wanted(int size) const;

 private:
  /// How many sizes the disjuncts with so many rules run behind. Those of three or more rules are many and
  /// seldom of use, and no proof rests on their unions, so they wait longer.
  [[nodiscard]] int lag(int rules) const;

  const eval::Problem& problem_;
  const Strategy& strategy_;
  const combine::Combiner& combiner_;
};

}  // namespace musper::search
