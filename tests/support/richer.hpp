// Exhaustive learners for the spaces beyond plain rules. Like exhaustive.hpp, they share no code with the
// product.
#pragma once

#include <map>

#include "support/small_task.hpp"

namespace reference {

/// What a program costs: so much for each literal, each missed positive and each covered negative.
struct Prices {
  int64_t literal = 1;
  int64_t miss = 1000;
  int64_t mistake = 1'000'000;
  int most_rules = 100;

  static Prices of(bool noisy) { return noisy ? Prices{1, 1, 1} : Prices(); }
  [[nodiscard]] int64_t cost(int size, int fn, int fp) const {
    return size * literal + fn * miss + fp * mistake;
  }
};

/// Where a rule may hold values.
struct Openings {
  /// Pairs of a predicate and an argument.
  std::set<std::pair<size_t, size_t>> magic;
  int max_magic = 0;
  /// How many thresholds a rule may have, and the range of those for `>=`.
  int max_numeric = 0;
  int lowest = 0;
  int highest = constants - 1;

  [[nodiscard]] std::string bias_text(const SmallTask& task) const;
};

/// The least cost of any union of rules and, under recursion, of any base rule with a recursive one.
int64_t least_cost_with_values(const SmallTask& task, const Openings& openings, const Prices& prices);

/// The same for unions and for programs of up to max_clauses rules, at most 3, whose inventions are all
/// negated. The task must have no types or directions.
int64_t least_cost_with_negated_inventions(const SmallTask& task, const Prices& prices);

/// A rule that a program may hold, with the values that its variables must have.
struct Option {
  Clause clause;
  std::map<int, int> values = {};
};

/// The least cost of any `most_rules` of the options that `admits` accepts. `positives` and `negatives` are
/// those of the predicates from the task's target on.
int64_t least_cost_of_choices(const SmallTask& task, const std::vector<std::vector<Tuple>>& positives,
                              const std::vector<std::vector<Tuple>>& negatives,
                              const std::vector<Option>& options, const Prices& prices,
                              const std::function<bool(const Clauses&)>& admits);

}  // namespace reference
