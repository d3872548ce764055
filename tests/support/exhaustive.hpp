#pragma once

#include "support/small_task.hpp"

namespace reference {

/// Every rule for `head` that the specification allows as rule `number` of a program, under every naming.
Clauses all_rules(const SmallTask& task, size_t head, bool recursive, int number);

/// The least of a rule's renamings.
Clause normal_form(const SmallTask& task, const Clause& clause);

/// The target's tuples in the least Herbrand model, by trying every assignment until nothing changes.
std::set<Tuple> least_model(const SmallTask& task, const Clauses& program);

/// Keeps one positive for each input, and adds the functional test as a last constraint that has no text.
/// False if the task has no output, or procedures, which may not give one.
bool make_functional(SmallTask& task);

struct Counts {
  int size = 0;
  int fn = 0;
  int fp = 0;

  /// Lower is better. Without noise a false positive is worse than any miss, and a miss than any size.
  [[nodiscard]] int cost(bool noisy) const {
    return noisy ? size + fn + fp : size + 1000 * fn + 1'000'000 * fp;
  }
};

Counts count(const SmallTask& task, const Clauses& program);

/// The least cost of any union of rules, and of any recursive or inventing program of up to max_clauses
/// rules.
int least_cost(const SmallTask& task, bool noisy);

/// The same where a rule may also join any number of parts. The target's arguments must all be inputs, and
/// be typed if any are, and variables may occur once.
int least_joined_cost(const SmallTask& task, bool noisy);

/// The unions of rules of this cost, in normal form.
std::set<Clauses> unions_of_cost(const SmallTask& task, bool noisy, int cost);

}  // namespace reference
