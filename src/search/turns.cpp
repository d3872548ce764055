#include "search/turns.hpp"

#include <algorithm>

namespace musper::search {
namespace {

/// Whether it is for whole programs of two rules with a short base, as most recursive answers are.
bool is_favourite(const prune::Job& job) {
  return job.role != prune::Role::disjunct && job.shape.size() == 2 && job.shape[0].body <= 2;
}

/// Turns are short at first, when each find changes the most.
/// An answer ends its size at once, so the jobs that most answers come from get longer ones: one rule, or a
/// whole program of two that has a short one, above all as its base. The others give way further while such a
/// favourite runs.
size_t turn_of(const prune::Job& job, size_t examined, bool beside_favourite) {
  const Shape& shape = job.shape;
  const auto between = [&](size_t first, size_t longest) { return std::clamp(examined / 4, first, longest); };
  if (shape.size() == 1 || is_favourite(job)) return between(24, 64);
  if (job.role == prune::Role::disjunct) return between(1, beside_favourite ? 2 : 8);
  if (shape.size() > 2) return beside_favourite ? 3 : between(6, 8);
  const size_t longest = beside_favourite ? 8 : 12;
  return between(6, shape[1].body <= 2 ? 2 * longest : longest);
}

}  // namespace

std::vector<size_t> turns_of(std::span<const Loop> loops) {
  const bool has_favourite = std::ranges::any_of(loops, is_favourite, &Loop::job);
  std::vector<size_t> turns;
  turns.reserve(loops.size());
  for (const Loop& loop : loops) turns.push_back(turn_of(loop.job(), loop.examined(), has_favourite));
  return turns;
}

}  // namespace musper::search
