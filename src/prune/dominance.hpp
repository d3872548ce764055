#pragma once

#include "combine/pool.hpp"

namespace musper::prune {

using combine::Candidate;
using combine::Objective;

/// Say `f(A):- red(A).` is consistent. Then `f(A):- big(A),round(A).` is of no use if it covers only red
/// things, and nor is any specialisation. Sound because any union does as well with the known rule instead.
/// Under noise the known rule may miss as many of those positives as it is cheaper.
class Dominance {
 public:
  Dominance() = default;
  /// For hypotheses of `size`, where only the positives in `goal` count.
  Dominance(const combine::Pool& rules, Objective objective, int size, const Bitset& goal);

  /// Whether known rules replace any hypothesis that covers no more than these positives.
  [[nodiscard]] bool replaces_all_within(const Bitset& positives) const;
  /// Whether a known rule replaces a rule with just these examples. Only noise leaves any such.
  [[nodiscard]] bool replaces(const Bitset& positives, const Bitset& negatives) const;

  /// The most positives within which any consistent rule is replaced; null if there are none.
  [[nodiscard]] const Bitset* widest() const {
    return objective_.noisy || dominators_.empty() ? nullptr : &dominators_.front().positives;
  }

  /// Many share one index, so it is not serialised with them.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(objective_, size_, dominators_, rivals_);
  }
  [[nodiscard]] const std::shared_ptr<const combine::CoverIndex>& index() const { return indexed_; }
  void set_index(std::shared_ptr<const combine::CoverIndex> index) { indexed_ = std::move(index); }

 private:
  struct Dominator {
    template <class Archive>
    void serialize(Archive& archive) {
      archive(positives, slack, reach);
    }

    Bitset positives;
    /// It replaces a rule that covers up to this many other positives.
    int slack = 0;
    int reach = 0;
  };

  Objective objective_;
  int size_ = 0;
  /// By falling reach.
  std::vector<Dominator> dominators_;
  std::vector<Candidate> rivals_;
  /// Of a large pool, of which `dominators_` has only the strongest.
  std::shared_ptr<const combine::CoverIndex> indexed_;
};

}  // namespace musper::prune
