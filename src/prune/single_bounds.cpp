#include "prune/single_bounds.hpp"

#include <cassert>

#include "logic/tuning.hpp"

namespace musper::prune {
namespace {

/// The literals that a better program has left for the partners of a rule.
int room_for_partners(const Incumbent& incumbent, int size, int max_size) {
  return static_cast<int>(std::min<int64_t>(incumbent.left_beside(size), max_size - size));
}

}  // namespace

int afforded(int64_t budget, int64_t price) {
  return budget < 0 ? -1 : static_cast<int>(std::min<int64_t>(budget / price, INT32_MAX - 1));
}

Payoff::Payoff(const Objective& objective, int size)
    : least_positives(1 +
                      afforded(size * objective.per_literal - objective.margin(), objective.per_positive)) {
  assert(objective.noisy && "without noise, one positive is worth any number of literals");
}

bool Completeness::applies(const Objective& objective, Role role) {
  return role == Role::whole || (objective.noisy && (role == Role::guess || objective.most_rules == 1));
}

Completeness::Completeness(const Incumbent& incumbent, [[maybe_unused]] Role role, int size)
    : least_positives(incumbent.positives) {
  const Objective& objective = incumbent.objective;
  assert((role == Role::whole || role == Role::guess || objective.most_rules == 1) &&
         "no other rule covers what it misses");
  assert(role != Role::counted && "every positive is counted");
  if (objective.noisy) least_positives -= afforded(incumbent.left_beside(size), objective.per_positive);
}

Tolerance::Tolerance(const Incumbent& incumbent, [[maybe_unused]] Role role, int size)
    : most_negatives(afforded(incumbent.left_beside(size), incumbent.objective.per_negative)) {
  assert(incumbent.objective.noisy && "a negative has a price");
  assert(role != Role::conjunct && "no other part excludes the negatives that it entails");
}

bool Partners::applies(const Incumbent& incumbent, const Knowledge& known, int size, int max_size) {
  return !incumbent.objective.noisy && incumbent.limits_cost() &&
         room_for_partners(incumbent, size, max_size) <= known.rules_up_to;
}

Partners::Partners(const Incumbent& incumbent, [[maybe_unused]] const Knowledge& known,
                   const combine::Pool& rules, const Bitset& goal, int size, int max_size) {
  const int room = room_for_partners(incumbent, size, max_size);
  assert(!incumbent.objective.noisy && incumbent.best.tp == goal.count() && "a better program is complete");
  assert(room <= known.rules_up_to && "every possible partner is known");
  if (const auto unions = rules.unions_within(room, goal.size())) {
    for (const Bitset& rest : *unions) needs_.push_back(goal - rest);
    return;
  }
  needs_ = {goal};
  for (const Candidate& rule : rules.members()) {
    if (rule.size <= room) needs_[0] -= rule.positives;
  }
}

Guess::Guess([[maybe_unused]] Role role, size_t positives) : first_(positives) {
  assert(role == Role::guess && "no proof rests on it");
  for (size_t example = 0; example < std::min(tuning::guessed_positives, positives); ++example)
    first_.set(example);
}

}  // namespace musper::prune
