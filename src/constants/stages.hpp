#pragma once

#include "constants/skeleton.hpp"
#include "eval/tester.hpp"

namespace musper::constants {

/// One thing that `fill_rule` does to its rows.
struct Stage {
  enum class Kind : uint8_t {
    /// Extends them by the answers of `step`.
    join,
    /// Groups them by the values at `places`.
    group,
    /// The same for one variable, which may also stay a variable.
    magic,
    /// For a predicate such as Aleph's `gteq`, whose open `step` only suggests the constants that the
    /// `closed`
    /// one compares with.
    compare,
    /// Tries the thresholds of `closed`.
    sweep,
  };

  Kind kind = Kind::join;
  VarSet places = 0;
  eval::Step step = {};
  eval::Step closed = {};
  Opening threshold = {};
  /// The variables that are bound after it and that later stages read.
  VarSet live = 0;
};

/// Nothing if some call would not be exact.
std::optional<std::vector<Stage>> plan_stages(const eval::Tester& tester, const Skeleton& skeleton);

/// Makes a call in any mode, as Prolog would, and runs `visit` with each ground answer in `values`.
template <class Visit>
void for_each_answer(eval::Oracle& oracle, const eval::Step& step, eval::Bindings& values, Visit visit) {
  eval::Tuple key{};
  for (int i = 0; i < step.input_count; ++i) key[i] = values[step.vars[i]];
  const PredicateId predicate = step.literal.predicate();
  const eval::Index* index = oracle.background().relations[predicate].mode(step.mode).index;
  const eval::Answers answers =
      index != nullptr ? index->lookup(key.data()) : oracle.call(predicate, step.mode, key.data()).answers;
  const Term* next = answers.values;
  for (uint32_t answer = 0; answer < answers.count; ++answer) {
    for (int i = 0; i < step.output_count; ++i) values[step.vars[step.input_count + i]] = *next++;
    visit();
  }
}

}  // namespace musper::constants
