// The bounds that Bounds puts together. Each says what a hypothesis must entail to be in a program that beats
// the best so far, or that ties with it if ties are wanted. Each constructor asserts what its bound rests on.
#pragma once

#include "combine/pool.hpp"
#include "prune/role.hpp"

namespace musper::prune {

using combine::Candidate;
using combine::Objective;

/// The best program so far, as the bounds see it.
struct Incumbent {
  /// What a wanted program may cost besides so many literals. It is negative if none has that many.
  [[nodiscard]] int64_t left_beside(int size) const {
    return objective.cost(best, positives) - 1 + objective.margin() - size * objective.per_literal;
  }
  /// Whether `left_beside` holds. Without noise, a program of any size that covers more is better.
  [[nodiscard]] bool limits_cost() const { return objective.noisy || best.tp == positives; }

  const Objective& objective;
  const Candidate& best;
  /// How many of them some program could cover.
  int positives;
};

/// Under noise, a rule of size 4 that covers 4 positives saves nothing. Sound because any union does as well
/// without it.
struct Payoff {
  Payoff(const Objective& objective, int size);

  int least_positives;
};

/// A hypothesis that is the whole program misses whatever it does not cover itself. Without noise it may
/// miss nothing; with noise, as much as the best cost leaves beside its size.
struct Completeness {
  Completeness(const Incumbent& incumbent, Role role, int size);
  static bool applies(const Objective& objective, Role role);

  int least_positives;
};

/// Under noise, a hypothesis may entail as many negatives as the best cost leaves beside its size. Sound
/// because a union entails all that its disjuncts do.
struct Tolerance {
  Tolerance(const Incumbent& incumbent, Role role, int size);

  int most_negatives;
};

/// Say the best complete program has size 10. A rule of size 7 leaves 2 literals for its partners, so it must
/// cover whatever one rule of size 2 leaves uncovered. Sound only if all rules that small are known.
class Partners {
 public:
  Partners() = default;
  /// `goal` are the positives that a complete program covers.
  Partners(const Incumbent& incumbent, const Knowledge& known, const combine::Pool& rules, const Bitset& goal,
           int size, int max_size);
  static bool applies(const Incumbent& incumbent, const Knowledge& known, int size, int max_size);

  [[nodiscard]] bool fails(const Bitset& positives) const {
    return std::ranges::none_of(needs_, [&](const Bitset& need) { return need.subset_of(positives); });
  }
  /// A useful rule covers all of one of these.
  [[nodiscard]] const std::vector<Bitset>& needs() const { return needs_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(needs_);
  }

 private:
  std::vector<Bitset> needs_;
};

/// A guess must entail half of the first positives, which are the smallest. That is not sound, and need not
/// be.
class Guess {
 public:
  Guess() = default;
  Guess(Role role, size_t positives);

  [[nodiscard]] bool fails(const Bitset& positives) const {
    return 2 * first_.count_common(positives) < first_.count();
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first_);
  }

 private:
  Bitset first_;
};

/// How many things of one price a budget buys; -1 if it is negative.
int afforded(int64_t budget, int64_t price);

}  // namespace musper::prune
