#include "search/turns.hpp"

#include <algorithm>

namespace musper::search {
namespace {

/// Turns are short at first, when each find changes the most. An answer ends its size at once, so the jobs
/// that can give one get longer turns: single rules, and whole programs, the more so the fewer rules they
/// have.
size_t turn_of(const prune::Job& job, size_t examined) {
  const auto between = [&](size_t first, size_t longest) { return std::clamp(examined / 4, first, longest); };
  if (job.single_rule()) return between(24, 64);
  if (job.role == prune::Role::disjunct) return between(1, 4);
  // Each further rule multiplies the programs of a job, and so divides the chance that a turn brings the
  // answer.
  const size_t share = size_t{1} << std::min<size_t>(6, 3 * (job.rules() - 2));
  return between(std::max<size_t>(3, 24 / share), std::max<size_t>(6, 64 / share));
}

}  // namespace

std::vector<size_t> turns_of(std::span<const Loop> loops) {
  std::vector<size_t> turns;
  turns.reserve(loops.size());
  for (const Loop& loop : loops) turns.push_back(turn_of(loop.job(), loop.examined()));
  return turns;
}

}  // namespace musper::search
