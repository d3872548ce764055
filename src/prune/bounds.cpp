#include "prune/bounds.hpp"

#include <cassert>

#include "logic/tuning.hpp"

namespace musper::prune {
namespace {

Bitset reachable_positives(const eval::Problem& problem, bool noisy) {
  const Bitset all(problem.positives.size(), true);
  return noisy ? all : all - problem.contradicted;
}

Incumbent incumbent_of(const eval::Problem& problem, const combine::Combiner& combiner) {
  return {combiner.objective(), combiner.best(),
          reachable_positives(problem, combiner.objective().noisy).count()};
}

}  // namespace

int largest_useful(const eval::Problem& problem, const combine::Combiner& combiner) {
  const Incumbent incumbent = incumbent_of(problem, combiner);
  if (!incumbent.limits_cost()) return problem.space.max_literals;
  return std::min(problem.space.max_literals,
                  afforded(incumbent.left_beside(0), incumbent.objective.per_literal));
}

Bounds::Bounds(const eval::Problem& problem, const Pruning& pruning, const combine::Combiner& combiner,
               const Knowledge& known, Role role, int size, bool single_rules, Tally& tally)
    : tally_(tally),
      size_(size),
      goal_(known.counted.value_or(reachable_positives(problem, combiner.objective().noisy))),
      least_positives_(problem.space.rule_bounds.least_positives),
      dual_bound_(known.dual_bound) {
  const Objective& objective = combiner.objective();
  const Incumbent incumbent = incumbent_of(problem, combiner);
  assert((role == Role::violator) == known.dual_bound.has_value() &&
         "the others need not violate a dual bound");
  assert((role == Role::counted) == known.counted.has_value() && "to the others, every positive counts");
  assert((!narrows_disjuncts(role) ||
          (single_rules && !objective.ties && objective.noisy == (role == Role::counted))) &&
         "dual values speak of one best union of rules");
  const auto ask_for = [&](int count, Pruner bound) {
    if (count > least_count_) std::tie(least_count_, least_count_by_) = std::pair(count, bound);
  };
  most_cost_ = incumbent.left_beside(0);
  wants_only_complete_ = !objective.noisy && incumbent.limits_cost();
  if (role == Role::conjunct || objective.noisy) tolerance_ = INT32_MAX - 1;
  if (pruning.bound && objective.noisy) {
    ask_for(Payoff(objective, size).least_positives, Pruner::payoff);
    if (role != Role::conjunct) tolerance_ = Tolerance(incumbent, role, size).most_negatives;
  }
  tolerance_ = std::min(tolerance_, problem.space.rule_bounds.most_negatives);
  if ((pruning.bound || !objective.noisy) && Completeness::applies(objective, role))
    ask_for(Completeness(incumbent, role, size).least_positives, Pruner::completeness);
  const int max_size = problem.space.max_literals;
  if (pruning.bound && single_rules && role != Role::whole &&
      Partners::applies(incumbent, known, size, max_size))
    partners_.emplace(incumbent, known, combiner.rules(), goal_, size, max_size);
  if (role == Role::guess) guess_.emplace(role, goal_.size());
  if (pruning.dominance) dominance_.emplace(combiner.rules(), objective, size, goal_);
  choose_sample(objective.noisy);
}

bool Bounds::fails(const Bitset& positives) const {
  const int count = positives.count_common(goal_);
  if (count < least_count_) return count == 0 || tally_.note(least_count_by_);
  return (dual_bound_ && tally_.note(Pruner::dual_bound, !dual_bound_->is_violated_by(positives, size_))) ||
         (least_positives_ > 1 && tally_.note(Pruner::support, positives.count() < least_positives_)) ||
         (guess_ && tally_.note(Pruner::guess, guess_->fails(positives))) ||
         (partners_ && tally_.note(Pruner::partners, partners_->fails(positives))) ||
         (dominance_ && tally_.note(Pruner::dominance, dominance_->replaces_all_within(positives & goal_)));
}

bool Bounds::is_dominated(const Bitset& positives, const Bitset& negatives) const {
  if (tally_.note(Pruner::tolerance, negatives.count() > tolerance_)) return true;
  if (!dominance_) return false;
  return tally_.note(Pruner::dominance, positives.subset_of(goal_)
                                            ? dominance_->replaces(positives, negatives)
                                            : dominance_->replaces(positives & goal_, negatives));
}

void Bounds::choose_sample(bool noisy) {
  const Bitset all(goal_.size(), true);
  Bitset telling = least_count_ == goal_.count() ? goal_ : Bitset(goal_.size());
  if (partners_) {
    for (const Bitset& need : partners_->needs()) telling |= need;
  }
  // Where known rules cover most positives, a useful rule covers one of the others.
  const Bitset* const covered = dominance_ && !dual_bound_ ? dominance_->widest() : nullptr;
  if (telling.none() && covered != nullptr && 2 * covered->count() >= all.count()) {
    sample_ = {all - *covered, *covered, false};
    return;
  }
  if (telling.none() || noisy) {
    sample_ = {dual_bound_ ? dual_bound_->support() : noisy ? goal_ : all, Bitset(all.size()), false};
    return;
  }
  sample_ = {Bitset(all.size()), telling, true};
  const size_t stride = std::max<size_t>(1, static_cast<size_t>(telling.count()) / tuning::bound_sample);
  size_t position = 0;
  telling.for_each([&](size_t example) {
    if (position++ % stride == 0) sample_.positives.set(example);
  });
}

}  // namespace musper::prune
