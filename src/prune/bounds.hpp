#pragma once

#include "combine/combiner.hpp"
#include "eval/problem.hpp"
#include "prune/dominance.hpp"
#include "prune/single_bounds.hpp"
#include "prune/tally.hpp"

namespace musper::prune {

/// What a hypothesis of some size must entail to be of use, given what has been found. It never changes. What
/// fails it fails at larger sizes and after further finds too, so work may go on under bounds that are out of
/// date.
class Bounds {
 public:
  /// The positives on which a family's rules are tried first.
  struct Sample {
    Bitset positives;
    /// Those whose loss is likely to make a rule fail.
    Bitset telling;
    /// One miss may be enough, so the sample is of use even without the members that have the most rows.
    bool each_may_suffice = false;
  };

  /// `single_rules`: it is for those, whose partners in a union are single rules too.
  Bounds(const eval::Problem& problem, const Pruning& pruning, const combine::Combiner& combiner,
         const Knowledge& known, Role role, int size, bool single_rules, Tally& tally);
  /// To be filled by `serialize`.
  explicit Bounds(Tally& tally) : tally_(tally) {}

  /// Whether a hypothesis that entails no more than these positives is of no use.
  [[nodiscard]] bool fails(const Bitset& positives) const;
  [[nodiscard]] const Sample& sample() const { return sample_; }
  [[nodiscard]] const std::optional<combine::DualBound>& dual_bound() const { return dual_bound_; }
  /// The most negatives that a useful hypothesis can entail.
  [[nodiscard]] int tolerance() const { return tolerance_; }
  /// Under noise: the most that a wanted program costs, in the objective's units.
  [[nodiscard]] int64_t most_cost() const { return most_cost_; }
  /// Without noise: the best program covers every positive, so any that is to beat it must too.
  [[nodiscard]] bool wants_only_complete() const { return wants_only_complete_; }
  /// Of a rule that does not fail: whether it is too wrong, or a known rule replaces it.
  [[nodiscard]] bool is_dominated(const Bitset& positives, const Bitset& negatives) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(size_, goal_, least_count_, least_count_by_, least_positives_, tolerance_, most_cost_,
            wants_only_complete_, partners_, guess_, dual_bound_, dominance_, sample_);
  }

  /// That of its Dominance, which `serialize` leaves out.
  [[nodiscard]] std::shared_ptr<const combine::CoverIndex> index() const {
    return dominance_ ? dominance_->index() : nullptr;
  }
  void set_index(std::shared_ptr<const combine::CoverIndex> index) {
    if (dominance_) dominance_->set_index(std::move(index));
  }

 private:
  void choose_sample(bool noisy);

  Tally& tally_;
  int size_ = 0;
  /// The positives that count, and that a useful program can entail.
  Bitset goal_;
  /// How many of them a useful hypothesis entails, and which bound says so.
  int least_count_ = 1;
  Pruner least_count_by_ = Pruner::musps;
  /// How many positives in all a rule of the space entails.
  int least_positives_ = 1;
  int tolerance_ = 0;
  int64_t most_cost_ = 0;
  bool wants_only_complete_ = false;
  std::optional<Partners> partners_;
  std::optional<Guess> guess_;
  std::optional<combine::DualBound> dual_bound_;
  std::optional<Dominance> dominance_;
  Sample sample_;
};

inline Objective objective_of(const eval::Problem& problem, const LearnOptions& options) {
  return Objective::of(options, problem.positives.size() + static_cast<size_t>(problem.settled.tp),
                       problem.negatives.size() + static_cast<size_t>(problem.settled.fp));
}

/// No program larger than this is wanted any more.
int largest_useful(const eval::Problem& problem, const combine::Combiner& combiner);

}  // namespace musper::prune
