#include "prune/bounds.hpp"

namespace musper::prune {
namespace {

Bitset reachable_positives(const eval::Problem& problem, bool noisy) {
  const Bitset all(problem.positives.size(), true);
  return noisy ? all : all - problem.contradicted;
}

/// How many things of one price a budget buys; -1 if it is negative.
int afforded(int64_t budget, int64_t price) {
  return budget < 0 ? -1 : static_cast<int>(std::min<int64_t>(budget / price, INT32_MAX - 1));
}

/// The highest cost that is still wanted. That of a complete and consistent program is its size.
int64_t highest_useful_cost(const Objective& objective, int goal, const Candidate& best) {
  return objective.cost(best, goal) - 1 + objective.margin();
}

}  // namespace

int largest_useful(const eval::Problem& problem, const LearnOptions& options, const Candidate& best) {
  const int goal = reachable_positives(problem, options.noisy).count();
  if (!options.noisy && best.tp < goal) return problem.space.max_literals;
  const Objective objective = objective_of(problem, options);
  return std::min(problem.space.max_literals,
                  afforded(highest_useful_cost(objective, goal, best), objective.per_literal));
}

Bounds::Bounds(const eval::Problem& problem, const LearnOptions& options, const combine::Combiner& combiner,
               Role role, int size, bool in_unions_of_rules, std::optional<combine::DualBound> dual_bound,
               const std::optional<Bitset>& counted)
    : size_(size),
      goal_(reachable_positives(problem, options.noisy)),
      least_positives_(problem.space.least_positives),
      dual_bound_(std::move(dual_bound)) {
  const Objective& objective = combiner.objective();
  const int goal = goal_.count();
  const bool bound = options.pruning.bound;
  if (options.noisy) {
    const int64_t own = size * objective.per_literal;
    const int64_t for_errors = highest_useful_cost(objective, goal, combiner.best()) - own;
    tolerance_ = bound ? afforded(for_errors, objective.per_negative) : INT32_MAX - 1;
    // A hypothesis whose positives are worth no more than its literals saves nothing.
    if (bound)
      least_count_ = std::max(1 + afforded(own - objective.margin(), objective.per_positive),
                              role == Role::whole || role == Role::guess || objective.most_rules == 1
                                  ? goal - afforded(for_errors, objective.per_positive)
                                  : 0);
  } else if (role == Role::whole) {
    least_count_ = std::max(goal, 1);
  } else if (bound && role != Role::improvement && in_unions_of_rules && combiner.best().tp == goal) {
    const int budget = largest_useful(problem, options, combiner.best()) - size;
    if (budget < size) bound_by_rules(combiner.rules(), budget);
  }
  if (counted) goal_ = *counted;
  if (role == Role::conjunct) tolerance_ = INT32_MAX - 1;
  if (role == Role::guess) {
    constexpr size_t enough = 24;
    lightest_ = Bitset(goal_.size());
    for (size_t example = 0; example < std::min(enough, goal_.size()); ++example) lightest_.set(example);
  }
  if (options.pruning.dominance) dominance_.emplace(combiner.rules(), objective, size, goal_);
  choose_sample(options.noisy);
}

void Bounds::bound_by_rules(const combine::Pool& rules, int budget) {
  if (const auto unions = rules.unions_within(budget, goal_.size())) {
    for (const Bitset& rest : *unions) needs_.push_back(goal_ - rest);
    return;
  }
  needs_ = {goal_};
  for (const Candidate& rule : rules.members()) {
    if (rule.size <= budget) needs_[0] -= rule.positives;
  }
}

bool Bounds::fails(const Bitset& positives) const {
  if (positives.count_common(goal_) < least_count_ ||
      (dual_bound_ && !dual_bound_->is_violated_by(positives, size_)))
    return true;
  if (least_positives_ > 1 && positives.count() < least_positives_) return true;
  if (lightest_.size() > 0 && 2 * lightest_.count_common(positives) < lightest_.count()) return true;
  const auto met = [&](const Bitset& need) { return need.subset_of(positives); };
  if (!needs_.empty() && std::ranges::none_of(needs_, met)) return true;
  return dominance_ && dominance_->replaces_all_within(positives & goal_);
}

bool Bounds::is_dominated(const Bitset& positives, const Bitset& negatives) const {
  if (negatives.count() > tolerance_) return true;
  if (!dominance_) return false;
  return positives.subset_of(goal_) ? dominance_->replaces(positives, negatives)
                                    : dominance_->replaces(positives & goal_, negatives);
}

void Bounds::choose_sample(bool noisy) {
  constexpr size_t few = 8;
  const Bitset all(goal_.size(), true);
  Bitset telling = least_count_ == goal_.count() ? goal_ : Bitset(goal_.size());
  for (const Bitset& need : needs_) telling |= need;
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
  const size_t stride = std::max<size_t>(1, static_cast<size_t>(telling.count()) / few);
  size_t position = 0;
  telling.for_each([&](size_t example) {
    if (position++ % stride == 0) sample_.positives.set(example);
  });
}

}  // namespace musper::prune
