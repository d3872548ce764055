#pragma once

#include <optional>

#include "prune/tally.hpp"
#include "search/strategy.hpp"

namespace musper {

/// What it shows of targets that call each other to learn each with the others' positives as facts.
struct EachAlone {
  /// No complete program is smaller.
  [[nodiscard]] int least_size(const Space& space) const;
  /// The same for those in which no two targets share an invention.
  [[nodiscard]] int least_unshared_size() const;

  /// Of each target's smallest program.
  std::vector<int> sizes;
  /// Those programs together, if the space holds that and it is complete, which it is unless some positives
  /// rest only on each other.
  std::optional<Program> program;
};

/// Nothing unless the world is closed and each target has a complete program that is proved smallest in time.
/// Adds the work to `statistics`.
std::optional<EachAlone> learn_each_alone(const eval::Problem& together, const LearnOptions& options,
                                          double seconds, prune::Tally& tally, Statistics& statistics);

}  // namespace musper
