#pragma once

#include "prune/bounds.hpp"

namespace musper::search {

/// Jobs to open: one for each shape of this size that has from `least_rules` to `most_rules` rules.
struct Request {
  prune::Role role = prune::Role::part;
  int size = 0;
  size_t least_rules = 1;
  size_t most_rules = 1;
  /// Only the programs that joins can evaluate without resolution.
  bool joins_only = false;
};

/// Jobs that run side by side until all are exhausted. The likeliest to end the search come first.
struct Stage {
  /// It is wanted only while a program of this size could beat the best so far.
  int size = 0;
  std::vector<Request> requests;
};

/// Which hypotheses are searched when. It only makes plans; Search carries them out.
///
/// Without recursion and invention, size n is one job: the rules of size n, as parts of a union. With them,
/// size n is the whole programs of size n, which must cover every positive and so fail early, and the parts
/// of size n - 2, since a part needs another rule of two literals or more to make a program.
class Schedule {
 public:
  Schedule(const eval::Problem& problem, const LearnOptions& options)
      : problem_(problem),
        options_(options),
        staggered_(options.pruning.bound && problem.space.has_programs() &&
                   problem.space.shortest_body() > 0) {}

  /// After these, every program of the size has been accounted for.
  [[nodiscard]] std::vector<Stage> stages(int size, const combine::Candidate& best) const;
  /// The rules of the size that violate a dual bound.
  [[nodiscard]] static Stage improvements(int size) { return {size, {{prune::Role::improvement, size}}}; }
  /// The parts of the size, for joined rules.
  [[nodiscard]] static Stage conjuncts(int size) {
    return {size, {{prune::Role::conjunct, size}, {prune::Role::conjunct, size, 2, SIZE_MAX}}};
  }
  [[nodiscard]] bool is_wanted(int size, const combine::Candidate& best) const;
  /// Whether a dual bound could prove `best` optimal sooner than the stages from `size` on.
  [[nodiscard]] bool suits_dual_bound(int size, const combine::Candidate& best) const;
  /// Whether a noisy search may try its proof on few positives.
  [[nodiscard]] bool suits_core_bound() const;

 private:
  /// They speak of one best union of rules.
  [[nodiscard]] bool suits_duals() const;
  /// How many sizes the parts with so many rules run behind. Parts of three or more rules are many and seldom
  /// of use, and no proof rests on their unions, so they wait longer.
  [[nodiscard]] int lag(int rules) const { return !staggered_ ? 0 : rules <= 2 ? 2 : 4; }

  const eval::Problem& problem_;
  const LearnOptions& options_;
  bool staggered_;
};

}  // namespace musper::search
