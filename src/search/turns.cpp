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
  if (job.role == prune::Role::disjunct) return between(1, 8);
  const size_t rules = job.shape.size();
  return between(std::max<size_t>(3, 64 / (rules * rules)), std::max<size_t>(8, 192 / (rules * rules)));
}

}  // namespace

std::vector<size_t> turns_of(std::span<const Loop> loops) {
  std::vector<size_t> turns;
  turns.reserve(loops.size());
  for (const Loop& loop : loops) turns.push_back(turn_of(loop.job(), loop.examined()));
  return turns;
}

}  // namespace musper::search
