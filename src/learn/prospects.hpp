#pragma once

#include "learn/combiner.hpp"
#include "learn/prices.hpp"

namespace musper::learning {

/// What a hypothesis is searched for.
enum class Aim : uint8_t {
  /// To be a part of a better program, or all of it.
  part,
  /// To be a better program on its own, which is a far narrower search.
  whole,
  /// To be a bargain at the present prices: a narrow search whose failure proves the best union optimal.
  bargain,
};

/// What a hypothesis of some size must entail to be worth anything, given what has been found. It stays
/// fixed during a round. What it gives up on stays hopeless at larger sizes and after further finds.
///
/// Dominance. Say `f(A):- red(A).` is consistent. Then `f(A):- big(A),round(A).` is of no use if it covers
/// only red things, and nor is any specialisation: a union does as well with the known rule instead.
///
/// Bound. Say the best complete program has size 10. A rule of size 7 leaves 2 literals for the rest, and
/// all rules that small are known. So it must cover whatever one of them leaves uncovered.
class Prospects {
 public:
  /// The positives on which a family's rules are tried first.
  struct Sample {
    Bitset positives;
    /// Those whose loss is likely to make a rule hopeless.
    Bitset telling;
    /// One miss may be enough, so the sample is of use even without its dearest members.
    bool each_may_suffice = false;
  };

  /// `in_unions_of_rules`: it is for single rules, whose partners in a union are single rules too.
  /// `prices` are set for a search for bargains.
  Prospects(const eval::Problem& problem, const LearnOptions& options, const Combiner& combiner, Aim aim,
            int size, bool in_unions_of_rules, std::optional<Prices> prices);

  /// Whether a hypothesis that entails no more than these positives is of no use.
  [[nodiscard]] bool hopeless(const Bitset& positives) const;
  [[nodiscard]] const Sample& sample() const { return sample_; }
  /// The most negatives that a useful hypothesis can entail.
  [[nodiscard]] int tolerance() const { return tolerance_; }
  /// Of a rule that is not hopeless: whether it is too wrong, or with noise a known rule replaces it.
  [[nodiscard]] bool outdone(const Bitset& positives, const Bitset& negatives) const;

 private:
  struct Dominator {
    Bitset positives;
    /// It replaces a rule that covers up to this many other positives.
    int slack = 0;
    int reach = 0;
  };

  void bound_by_rules(const Pool& rules, int budget);
  void choose_sample();
  void find_dominators(const Pool& rules);

  Objective objective_;
  int size_;
  /// The positives that a useful program can entail.
  Bitset goal_;
  int least_count_ = 1;
  int tolerance_ = 0;
  /// Unless there are none, a useful hypothesis covers all of one of these.
  std::vector<Bitset> needs_;
  std::optional<Prices> prices_;
  Sample sample_;
  /// By falling reach.
  std::vector<Dominator> dominators_;
  std::vector<Candidate> rivals_;
};

/// No program larger than this is wanted any more.
int largest_useful(const eval::Problem& problem, const LearnOptions& options, const Candidate& best);

}  // namespace musper::learning
