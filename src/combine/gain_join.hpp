#pragma once

#include <random>
#include <unordered_set>

#include "combine/greedy_join.hpp"

namespace musper::combine {

/// Looks, without proof, for conjunctions that save the most under noise, where the parts are very many
/// single tests. GreedyJoin aims at excluding every negative, which there takes far too many.
///
/// From each of a few first parts it adds the part with the highest information gain, as FOIL and RIPPER do,
/// and goes back to where it saved the most. Then it drops, adds or swaps one part at a time for as long as
/// that saves more.
class GainJoin {
 public:
  /// Only the `wanted` positives and the `unwanted` negatives count.
  GainJoin(const std::vector<Part>& parts, const Bitset& wanted, const Bitset& unwanted,
           const GreedyJoin::Settings& settings, std::mt19937& random, const std::stop_token& stop);

  /// Those that save the most come first.
  [[nodiscard]] std::vector<Conjunction> results() const;
  [[nodiscard]] uint64_t steps() const { return steps_; }

 private:
  using Parts = std::vector<const Part*>;

  struct Scored {
    Parts parts;
    int64_t saving = INT64_MIN;
  };
  /// The best parts to add to some.
  struct Additions {
    Scored cheapest;
    /// By their gain, as many as were asked for.
    std::vector<std::pair<double, const Part*>> promising;
  };

  /// With the examples that count alone.
  [[nodiscard]] Conjunction conjoin(const Parts& parts) const;
  [[nodiscard]] int64_t saving(const Conjunction& conjunction) const;
  Additions additions(const Parts& parts, size_t promising, int64_t to_beat);
  Scored grow(Parts parts);
  void climb(Scored scored);
  static uint64_t hash(const Parts& parts);

  Conjunction empty_;
  GreedyJoin::Settings settings_;
  const std::stop_token& stop_;
  Parts usable_;
  /// The power of the positives in the gain. A low one favours pure rules over wide ones.
  double breadth_ = 1;
  std::unordered_set<uint64_t> climbed_;
  std::vector<Scored> results_;
  uint64_t steps_ = 0;
};

}  // namespace musper::combine
