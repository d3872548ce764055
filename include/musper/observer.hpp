#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "musper/export.hpp"
#include "musper/result.hpp"
#include "musper/task.hpp"

namespace musper {

/// What became of a hypothesis.
enum class Fate : uint8_t {
  /// It entails too few positives to be in a better program.
  too_specific,
  /// It entails too many negatives.
  too_general,
  /// A pruning rule gave it up without a full test.
  pruned,
  /// It stands for a family of rules, or for all its choices of constants. Those of use come as candidates.
  opened,
  /// It ran out of steps, or failed another of the task's tests.
  rejected,
  /// It goes to the combine stage.
  candidate,
};

/// The enumerator's name.
MUSPER_API std::string_view to_string(Fate fate);

/// A constraint that the search has drawn from a hypothesis. docs/library.md lists the kinds.
struct LearnedConstraint {
  std::string kind;
  Rules pattern;
  /// The pattern is a minimal unsatisfiable subprogram.
  bool musp = false;
};

/// One step of the loop: generate, test, constrain.
struct LoopStep {
  /// The size of the programs being searched.
  int size = 0;
  /// What the hypothesis would be to a better program, such as "disjunct" or "whole".
  std::string role;
  Rules hypothesis;
  Fate outcome = Fate::pruned;
  /// Of a candidate.
  std::optional<Score> score;
  std::vector<LearnedConstraint> constraints;
};

/// An observer's constraint. It takes every program out of the space that has this rule, or these rules of a
/// recursion. A headless rule stands for any rule with that body.
struct Exclusion {
  Text program;
  /// The rules that add literals to it go too. It must then be one rule.
  bool with_extensions = true;
};

using LoopObserver = std::function<std::vector<Exclusion>(const LoopStep&)>;

}  // namespace musper
