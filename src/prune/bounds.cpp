#include "prune/bounds.hpp"

namespace musper::prune {
namespace {

Bitset reachable_positives(const eval::Problem& problem, bool noisy) {
  const Bitset all(problem.positives.size(), true);
  return noisy ? all : all - problem.contradicted;
}

}  // namespace

int largest_useful(const eval::Problem& problem, const LearnOptions& options, const Candidate& best) {
  const int goal = reachable_positives(problem, options.noisy).count();
  if (!options.noisy && best.tp < goal) return problem.space.max_literals;
  // The cost of a complete and consistent program is its size.
  return std::min(problem.space.max_literals, goal - best.saving() - (options.all_optimal ? 0 : 1));
}

Bounds::Bounds(const eval::Problem& problem, const LearnOptions& options, const combine::Combiner& combiner,
               Role role, int size, bool in_unions_of_rules, std::optional<combine::DualBound> dual_bound)
    : size_(size), goal_(reachable_positives(problem, options.noisy)), dual_bound_(std::move(dual_bound)) {
  const Objective objective{options.noisy, options.all_optimal};
  const int goal = goal_.count();
  const bool bound = options.pruning.bound;
  if (options.noisy) {
    const int errors = goal - combiner.best().saving() - size - 1 + objective.margin();
    tolerance_ = bound ? errors : INT32_MAX - 1;
    // A hypothesis that covers no more positives than it has literals saves nothing.
    if (bound)
      least_count_ = std::max(size + 1 - objective.margin(), role == Role::whole ? goal - errors : 0);
  } else if (role == Role::whole) {
    least_count_ = std::max(goal, 1);
  } else if (bound && in_unions_of_rules && combiner.best().tp == goal) {
    const int budget = largest_useful(problem, options, combiner.best()) - size;
    if (budget < size) bound_by_rules(combiner.rules(), budget);
  }
  if (role == Role::conjunct) tolerance_ = INT32_MAX - 1;
  if (options.pruning.dominance) dominance_.emplace(combiner.rules(), objective, size, goal_.size());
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
  const auto met = [&](const Bitset& need) { return need.subset_of(positives); };
  if (!needs_.empty() && std::ranges::none_of(needs_, met)) return true;
  return dominance_ && dominance_->replaces_all_within(positives & goal_);
}

void Bounds::choose_sample(bool noisy) {
  constexpr size_t few = 8;
  const Bitset all(goal_.size(), true);
  Bitset telling = least_count_ == goal_.count() ? goal_ : Bitset(goal_.size());
  for (const Bitset& need : needs_) telling |= need;
  if (telling.none() || noisy) {
    sample_ = {dual_bound_ ? dual_bound_->support(all.size()) : all, Bitset(all.size()), false};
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
