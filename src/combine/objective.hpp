#pragma once

#include <cmath>
#include <numeric>

#include "combine/candidate.hpp"
#include "musper/error.hpp"
#include "musper/options.hpp"

namespace musper::combine {

/// What counts as a better program.
struct Objective {
  /// Size + FN + FP, each with its weight. Otherwise, of the consistent programs, the most positives and then
  /// the least size.
  bool noisy = false;
  /// Every optimal program is wanted, so what merely ties may not be pruned.
  bool ties = false;
  /// What a literal, a missed positive and a covered negative cost. To balance 10 positives with 40 negatives
  /// they are 4, 4 and 1.
  int64_t per_literal = 1;
  int64_t per_positive = 1;
  int64_t per_negative = 1;
  /// In the whole program.
  int most_rules = INT32_MAX;
  /// What a literal costs in the user's units.
  double literal_weight = 1;

  /// For so many examples.
  static Objective of(const LearnOptions& options, size_t positives, size_t negatives) {
    Objective objective{options.noisy, options.all_optimal};
    objective.most_rules = options.rule_limit.value_or(INT32_MAX);
    objective.literal_weight = options.weights.literal;
    const auto whole = [](double weight) { return static_cast<int64_t>(std::llround(1e6 * weight)); };
    objective.scale_by(whole(options.weights.literal), whole(options.weights.false_negative),
                       whole(options.weights.false_positive));
    if (!options.balanced || positives == 0 || negatives == 0) return objective;
    const auto on_positive = static_cast<int64_t>(negatives / std::gcd(positives, negatives));
    const auto on_negative = static_cast<int64_t>(positives / std::gcd(positives, negatives));
    const auto dearest = static_cast<double>(
        std::max({objective.per_literal, objective.per_positive, objective.per_negative}));
    if (dearest * static_cast<double>(std::max(on_positive, on_negative)) *
            static_cast<double>(positives + negatives) >
        1e18)
      throw InputError("with --balanced and so many examples, the costs need fewer digits");
    objective.scale_by(std::max(on_positive, on_negative), on_positive, on_negative);
    return objective;
  }

  /// For the examples that a score counts.
  static Objective of(const LearnOptions& options, const Score& score) {
    return of(options, static_cast<size_t>(score.tp) + static_cast<size_t>(score.fn),
              static_cast<size_t>(score.tn) + static_cast<size_t>(score.fp));
  }

  /// Multiplies the three costs, and keeps them as small as their ratios allow.
  void scale_by(int64_t literal, int64_t positive, int64_t negative) {
    const int64_t common =
        std::gcd(per_literal * literal, std::gcd(per_positive * positive, per_negative * negative));
    per_literal = per_literal * literal / common;
    per_positive = per_positive * positive / common;
    per_negative = per_negative * negative / common;
  }

  /// How far the noisy cost lies below the empty program's.
  [[nodiscard]] int64_t saving(int tp, int fp, int size) const {
    return tp * per_positive - fp * per_negative - size * per_literal;
  }
  [[nodiscard]] int64_t saving(const Candidate& c) const { return saving(c.tp, c.fp, c.size); }

  /// What a greedy choice makes of a rule that adds so much to a union. It is of use if this is above 0.
  [[nodiscard]] double merit(int tp, int fp, int size) const {
    if (noisy) return static_cast<double>(saving(tp, fp, size));
    return static_cast<double>(tp) / (most_rules == INT32_MAX ? size : 1);
  }

  /// The noisy cost itself, where so many positives count.
  [[nodiscard]] int64_t cost(const Candidate& c, int positives) const {
    return saving(positives, 0, 0) - saving(c);
  }

  /// Result::cost, in the user's units.
  [[nodiscard]] double value(const Score& score) const {
    return noisy ? value(static_cast<double>(-saving(-score.fn, score.fp, score.size))) : score.size;
  }
  [[nodiscard]] double value(double cost) const {
    return cost * std::round(1e6 * literal_weight) / (1e6 * static_cast<double>(per_literal));
  }
  /// The same, but infinite for an incomplete program without noise, which says nothing of the complete ones.
  [[nodiscard]] double cost_to_beat(const Score& score) const {
    return noisy || score.fn == 0 ? value(score) : INFINITY;
  }
  /// Negative if `a` is better, zero for a tie.
  [[nodiscard]] int64_t compare(const Candidate& a, const Candidate& b) const {
    if (noisy) return saving(b) - saving(a);
    return a.tp != b.tp ? b.tp - a.tp : a.size - b.size;
  }

  /// The same for programs that are known only by their counts. Lower is better.
  [[nodiscard]] std::tuple<int64_t, int, int> rank(const Score& score) const {
    if (noisy) return {-saving(-score.fn, score.fp, score.size), 0, 0};
    return {score.fp, score.fn, score.size};
  }
  /// The size of the largest program that could be wanted beside one with this score, where no program covers
  /// so many of the positives.
  [[nodiscard]] int largest_to_beat(const Score& score, int unavoidable) const {
    if (noisy)
      return static_cast<int>(
          std::min<int64_t>((std::get<0>(rank(score)) - 1 + margin()) / per_literal, INT32_MAX));
    return score.fn == unavoidable ? score.size - 1 + margin() : INT32_MAX;
  }
  /// The most negatives that any program may entail.
  [[nodiscard]] int tolerance() const { return noisy ? INT32_MAX - 1 : 0; }
  /// What a search that has reached its end says of its best program.
  [[nodiscard]] Status status_at_end(int missed) const {
    return noisy || missed == 0 ? Status::optimal : Status::incomplete;
  }

  /// How much a replacement must save before the thing it replaces can go.
  [[nodiscard]] int margin() const { return ties ? 1 : 0; }

  /// Whether losing so many positives and gaining so many negatives is paid for by so many literals fewer.
  [[nodiscard]] bool pays(int literals, int lost, int gained) const {
    return lost * per_positive + gained * per_negative <= literals * per_literal - margin();
  }

  /// Whether any union of rules that holds a rule with these examples and this size does at least as well
  /// with `rival` in its place.
  [[nodiscard]] bool replaces(const Candidate& rival, const Bitset& positives, const Bitset& negatives,
                              int size) const {
    const int saved = size - rival.size;
    if (saved < margin()) return false;
    if (!noisy) return positives.subset_of(rival.positives);
    const int lost = positives.count_outside(rival.positives);
    return pays(saved, lost, 0) && pays(saved, lost, rival.negatives.count_outside(negatives));
  }
  /// Whether their counts alone leave that possible.
  [[nodiscard]] bool may_replace(const Candidate& rival, int tp, int fp, int size) const {
    return pays(size - rival.size, std::max(0, tp - rival.tp), std::max(0, rival.fp - fp));
  }
  [[nodiscard]] bool replaces(const Candidate& rival, const Candidate& rule) const {
    return may_replace(rival, rule.tp, rule.fp, rule.size) &&
           replaces(rival, rule.positives, rule.negatives, rule.size);
  }
};

}  // namespace musper::combine
