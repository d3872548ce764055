#include "learn/prospects.hpp"

#include <algorithm>

namespace musper::learning {
namespace {

constexpr size_t most_unions = 1000;

void keep_maximal(std::vector<Bitset>& sets) {
  std::stable_sort(sets.begin(), sets.end(),
                   [](const Bitset& a, const Bitset& b) { return a.count() > b.count(); });
  std::vector<Bitset> kept;
  for (Bitset& set : sets) {
    if (std::none_of(kept.begin(), kept.end(), [&](const Bitset& other) { return set.subset_of(other); }))
      kept.push_back(std::move(set));
  }
  sets = std::move(kept);
}

/// The maximal sets of positives that unions of rules within a size cover; nothing if there are too many.
std::optional<std::vector<Bitset>> unions_within(const std::vector<Candidate>& rules, int budget,
                                                 size_t examples) {
  std::vector<std::vector<Bitset>> within{{Bitset(examples)}};
  for (int size = 1; size <= budget; ++size) {
    std::vector<Bitset> sets = within.back();
    for (const Candidate& rule : rules) {
      if (rule.size > size) continue;
      for (const Bitset& rest : within[static_cast<size_t>(size - rule.size)])
        sets.push_back(rest | rule.positives);
      if (sets.size() > most_unions) return std::nullopt;
    }
    keep_maximal(sets);
    within.push_back(std::move(sets));
  }
  return std::move(within.back());
}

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

Prospects::Prospects(const eval::Problem& problem, const LearnOptions& options, const Combiner& combiner,
                     Aim aim, int size, bool in_unions_of_rules, std::optional<Prices> prices)
    : objective_{options.noisy, options.all_optimal},
      size_(size),
      goal_(reachable_positives(problem, options.noisy)),
      prices_(std::move(prices)) {
  const int goal = goal_.count();
  const bool bound = options.pruning.bound;
  if (options.noisy) {
    const int errors = goal - combiner.best().saving() - size - 1 + objective_.margin();
    tolerance_ = bound ? errors : INT32_MAX - 1;
    // A hypothesis that covers no more positives than it has literals saves nothing.
    if (bound) least_count_ = std::max(size + 1 - objective_.margin(), aim == Aim::whole ? goal - errors : 0);
  } else if (aim == Aim::whole) {
    least_count_ = std::max(goal, 1);
  } else if (bound && in_unions_of_rules && combiner.best().tp == goal) {
    const int budget = largest_useful(problem, options, combiner.best()) - size;
    if (budget < size) bound_by_rules(combiner.rules(), budget);
  }
  if (options.pruning.dominance) find_dominators(combiner.rules());
  choose_sample();
}

void Prospects::bound_by_rules(const Pool& rules, int budget) {
  if (const auto unions = unions_within(rules.members(), budget, goal_.size())) {
    for (const Bitset& rest : *unions) needs_.push_back(goal_ - rest);
    return;
  }
  needs_ = {goal_};
  for (const Candidate& rule : rules.members()) {
    if (rule.size <= budget) needs_[0] -= rule.positives;
  }
}

void Prospects::find_dominators(const Pool& rules) {
  constexpr size_t most_rivals = 256;
  const int budget = size_ - objective_.margin();
  if (objective_.noisy) {
    for (const Candidate* rule : rules.strongest(most_rivals)) rivals_.push_back(*rule);
  } else if (const auto unions = unions_within(rules.members(), budget, goal_.size())) {
    for (const Bitset& positives : *unions) dominators_.push_back({positives, 0, positives.count()});
  }
  const bool single_rules = dominators_.empty();
  for (const Candidate& rule : rules.members()) {
    const int slack = budget - rule.size - rule.fp;
    if (single_rules && slack >= 0)
      dominators_.push_back(
          {rule.positives, objective_.noisy ? slack : 0, rule.tp + (objective_.noisy ? slack : 0)});
  }
  std::stable_sort(dominators_.begin(), dominators_.end(),
                   [](const Dominator& a, const Dominator& b) { return a.reach > b.reach; });
  if (objective_.noisy && dominators_.size() > most_rivals) dominators_.resize(most_rivals);
}

bool Prospects::hopeless(const Bitset& positives) const {
  const int count = positives.count_common(goal_);
  if (count < least_count_ || (prices_ && !prices_->bargain(positives, size_))) return true;
  const auto met = [&](const Bitset& need) { return need.subset_of(positives); };
  if (!needs_.empty() && std::none_of(needs_.begin(), needs_.end(), met)) return true;
  if (dominators_.empty() || dominators_[0].reach < count) return false;
  const Bitset useful = positives & goal_;
  for (const Dominator& known : dominators_) {
    if (known.reach < count) break;
    if (known.slack == 0 ? useful.subset_of(known.positives)
                         : useful.count_outside(known.positives) <= known.slack)
      return true;
  }
  return false;
}

void Prospects::choose_sample() {
  constexpr size_t few = 8;
  const Bitset all(goal_.size(), true);
  Bitset telling = least_count_ == goal_.count() ? goal_ : Bitset(goal_.size());
  for (const Bitset& need : needs_) telling |= need;
  if (telling.none() || objective_.noisy) {
    sample_ = {prices_ ? prices_->priced(all.size()) : all, Bitset(all.size()), false};
    return;
  }
  sample_ = {Bitset(all.size()), telling, true};
  const size_t stride = std::max<size_t>(1, static_cast<size_t>(telling.count()) / few);
  size_t position = 0;
  telling.for_each([&](size_t example) {
    if (position++ % stride == 0) sample_.positives.set(example);
  });
}

bool Prospects::outdone(const Bitset& positives, const Bitset& negatives) const {
  const int tp = positives.count();
  const int fp = negatives.count();
  return fp > tolerance_ || std::any_of(rivals_.begin(), rivals_.end(), [&](const Candidate& rival) {
           const int slack = size_ - rival.size;
           return tp - rival.tp <= slack && rival.fp - fp <= slack &&
                  objective_.replaces(rival, positives, negatives, size_);
         });
}

}  // namespace musper::learning
