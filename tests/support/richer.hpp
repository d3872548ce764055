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

/// With thresholds or without.
Openings random_openings(const SmallTask& task, std::mt19937& random, bool thresholds);

/// The least cost of any union of rules and, under recursion, of any base rule with a recursive one.
int64_t least_cost_with_values(const SmallTask& task, const Openings& openings, const Prices& prices);

/// The same for unions of rules that give no positive's first argument another second one.
int64_t least_functional_cost(const SmallTask& task, const Openings& openings, const Prices& prices);

/// The same for unions of joined rules. The task must need no head variable in the body.
int64_t least_joined_cost_with_values(const SmallTask& task, const Openings& openings, const Prices& prices);

/// What can be seen of a union of rules: each one's size, and which of the positives it entails.
using Outline = std::multiset<std::pair<int, std::vector<bool>>>;
/// Of all consistent unions of this cost.
std::set<Outline> outlines_of_cost(const SmallTask& task, const Openings& openings, int64_t cost);

/// The same for unions and for programs of up to max_clauses rules, at most 3, whose inventions are all
/// negated. The task must have no types or directions, and the target no magic argument. Under recursion
/// max_clauses must be 3.
///
/// A constant that no example brings makes an invention idle, and is not in the product's space. Nothing if
/// the least cost may be owed to one.
std::optional<int64_t> least_cost_with_negated_inventions(const SmallTask& task, const Openings& openings,
                                                          const Prices& prices);

/// A rule in which each variable may take only some values: one for a constant, a range for thresholds.
struct Narrowed {
  Clause clause;
  /// By variable, one bit for each value.
  std::vector<unsigned> values;
  int size = 0;
};

/// With these constants, by variable.
Narrowed narrowed(const SmallTask& task, const Clause& clause, const std::map<size_t, int>& values = {});

/// Each way to give the rule constants and thresholds, with none among them if that is a rule.
std::vector<Narrowed> narrowings(const SmallTask& task, const Openings& openings, const Clause& clause);

/// The least cost of any `most_rules` of the options that `admits` accepts. `positives` and `negatives` are
/// those of the predicates from the task's target on.
int64_t least_cost_of_choices(const SmallTask& task, const std::vector<std::vector<Tuple>>& positives,
                              const std::vector<std::vector<Tuple>>& negatives,
                              const std::vector<Narrowed>& options, const Prices& prices,
                              const std::function<bool(const Clauses&)>& admits);

}  // namespace reference
