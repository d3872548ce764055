#pragma once

#include <span>

#include "logic/space.hpp"

namespace musper {

/// Programs that an observer has taken out of the space: those with all the pattern's rules, or with an
/// extension of its one rule. No program with fewer rules is excluded unless those with more are too, so the
/// pruning that drops a rule stays sound.
struct ExcludedPattern {
  bool operator==(const ExcludedPattern&) const = default;

  Program pattern;
  bool with_extensions = true;
};

bool is_excluded(const Space& space, std::span<const ExcludedPattern> exclusions, const Program& program);

}  // namespace musper
