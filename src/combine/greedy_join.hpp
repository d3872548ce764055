#pragma once

#include "combine/objective.hpp"
#include "combine/parts.hpp"

namespace musper::combine {

/// Looks, without proof, for conjunctions that keep many of some wanted positives and exclude the negatives.
///
/// From each of many first parts, it adds the part that excludes the most negatives for the positives that
/// it loses. Fitting the examples that way is easy, and gives long rules that generalise badly. So it then
/// shrinks the result: among the parts that keep all of its positives, the cheapest set that excludes every
/// negative is a weighted set cover.
class GreedyJoin {
 public:
  struct Settings {
    /// Of a conjunction: its size with the head, and what it takes besides the head's variables.
    int most_size = INT32_MAX;
    Usage most_usage{INT32_MAX, INT32_MAX, INT32_MAX};
    /// Parts of several rules may be used.
    bool programs = true;
    /// Conjunctions that leave negatives are results too.
    Objective objective;
    size_t starts = 1;
    /// One literal weighs as much as losing this share of the positives.
    double literal_weight = 0;
  };

  GreedyJoin(const Space& space, const std::vector<Part>& parts, Bitset wanted, size_t negatives,
             Settings settings, const std::stop_token& stop);

  /// Those that keep the most wanted positives come first.
  [[nodiscard]] const std::vector<Conjunction>& results() const { return results_; }
  /// The most promising one that still entails negatives, for which further parts are worth looking for.
  [[nodiscard]] const std::optional<Conjunction>& frontier() const { return frontier_; }
  [[nodiscard]] uint64_t steps() const { return steps_; }

 private:
  using Parts = std::vector<const Part*>;

  [[nodiscard]] bool has_room(const Conjunction& conjunction, const Part& part) const;
  [[nodiscard]] Conjunction conjoin(const Parts& parts, const Part* except = nullptr) const;
  [[nodiscard]] Parts first_parts() const;
  const Part* best_addition(const Conjunction& conjunction, Parts& open);
  void grow(Conjunction conjunction);
  void keep(Conjunction conjunction);
  Conjunction shrink(const Conjunction& conjunction);
  [[nodiscard]] Conjunction made_valid(Conjunction conjunction) const;

  const Space& space_;
  Bitset wanted_;
  Conjunction empty_;
  Settings settings_;
  const std::stop_token& stop_;
  Parts usable_;
  std::vector<Conjunction> results_;
  std::optional<Conjunction> frontier_;
  double frontier_gain_ = 0;
  uint64_t steps_ = 0;
};

/// FOIL's information gain of going from so many positives and negatives to so many.
double information_gain(int positives_before, int negatives_before, int positives, int negatives);

}  // namespace musper::combine
