#pragma once

#include "combine/combiner.hpp"
#include "combine/dual_bound.hpp"
#include "eval/problem.hpp"
#include "prune/dominance.hpp"

namespace musper::prune {

/// What a hypothesis would be to a program that beats the best so far. The narrower the role, the more
/// hypotheses fail in it.
enum class Role : uint8_t {
  /// A part of it, or all of it.
  part,
  /// All of it, so without noise it must cover every positive.
  whole,
  /// A rule that violates the dual bound, of which every smaller union has one. Under noise, a part of a
  /// program that is better on the counted positives alone.
  improvement,
  /// A part of one of its joined rules, so it may entail any negatives. What it fails to cover, the joined
  /// rule fails to cover too, and at no smaller size.
  conjunct,
  /// All of it, and one that entails half of the lightest positives. No proof rests on such jobs. Under noise
  /// they find a good program while the bounds are still too weak to give up on the others early.
  guess,
};

/// What a hypothesis of some size must entail to be of use, given what has been found. It stays fixed during
/// a round. What fails it fails at larger sizes and after further finds too.
///
/// Say the best complete program has size 10. A rule of size 7 leaves 2 literals for the rest, so it must
/// cover whatever one rule of size 2 leaves uncovered. Sound because all rules that small are known by then.
/// Under noise, a hypothesis may make only as many errors as the best cost leaves beside its size.
class Bounds {
 public:
  /// The positives on which a family's rules are tried first.
  struct Sample {
    Bitset positives;
    /// Those whose loss is likely to make a rule fail.
    Bitset telling;
    /// One miss may be enough, so the sample is of use even without its dearest members.
    bool each_may_suffice = false;
  };

  /// `in_unions_of_rules`: it is for single rules, whose partners in a union are single rules too.
  /// For Role::improvement, `dual_bound` is set or, under noise, the `counted` positives.
  Bounds(const eval::Problem& problem, const LearnOptions& options, const combine::Combiner& combiner,
         Role role, int size, bool in_unions_of_rules, std::optional<combine::DualBound> dual_bound,
         const std::optional<Bitset>& counted = {});

  /// Whether a hypothesis that entails no more than these positives is of no use.
  [[nodiscard]] bool fails(const Bitset& positives) const;
  [[nodiscard]] const Sample& sample() const { return sample_; }
  [[nodiscard]] const std::optional<combine::DualBound>& dual_bound() const { return dual_bound_; }
  /// The most negatives that a useful hypothesis can entail.
  [[nodiscard]] int tolerance() const { return tolerance_; }
  /// Of a rule that does not fail: whether it is too wrong, or a known rule replaces it.
  [[nodiscard]] bool is_dominated(const Bitset& positives, const Bitset& negatives) const;

 private:
  void bound_by_rules(const combine::Pool& rules, int budget);
  void choose_sample(bool noisy);

  int size_;
  /// The positives that count, and that a useful program can entail.
  Bitset goal_;
  /// How many of them a useful hypothesis entails, and how many in all a rule of the space does.
  int least_count_ = 1;
  int least_positives_;
  int tolerance_ = 0;
  /// A useful hypothesis covers half of these.
  Bitset lightest_;
  /// Unless there are none, a useful hypothesis covers all of one of these.
  std::vector<Bitset> needs_;
  std::optional<combine::DualBound> dual_bound_;
  std::optional<Dominance> dominance_;
  Sample sample_;
};

inline Objective objective_of(const eval::Problem& problem, const LearnOptions& options) {
  return Objective::of(options, problem.positives.size(), problem.negatives.size());
}

/// No program larger than this is wanted any more.
int largest_useful(const eval::Problem& problem, const LearnOptions& options, const Candidate& best);

}  // namespace musper::prune
