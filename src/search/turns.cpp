#include "search/turns.hpp"
#include "logic/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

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

/// Of steps. A round lasts as long as its longest turn, or as the turns of its busiest rank. Where that would
/// leave threads idle, the shorter turns are made longer.
std::vector<double> filled_weights(std::span<const OpenLoop* const> loops, std::span<const size_t> threads) {
  std::vector<double> weights;
  std::vector<double> loads(threads.size());
  std::vector<double> unfilled(threads.size());
  for (const OpenLoop* loop : loops) {
    loads[loop->name.rank] +=
        weights.emplace_back(weight_of(*loop)) / static_cast<double>(threads[loop->name.rank]);
    ++unfilled[loop->name.rank];
  }
  const double longest = std::ranges::max(weights);
  const double round = std::max(longest, std::ranges::max(loads));
  std::vector<double> room;
  for (const size_t own : threads) room.push_back(round * static_cast<double>(own));
  // The heaviest come first, and the others share what those leave.
  std::vector<size_t> order(loops.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t at) { return weights[at]; });
  for (const size_t at : order) {
    const size_t rank = loops[at]->name.rank;
    weights[at] =
        std::max(weights[at], std::min(threads[rank] > 1 ? longest : round, room[rank] / unfilled[rank]--));
    room[rank] -= weights[at];
  }
  return weights;
}

}  // namespace

double weight_of(const OpenLoop& loop) {
  constexpr uint64_t before_any_is_known = 20'000;
  const uint64_t each =
      loop.state.steps_per_hypothesis > 0 ? loop.state.steps_per_hypothesis : before_any_is_known;
  return static_cast<double>(std::min(turn_of(loop.job, loop.state.examined) * each, tuning::longest_turn));
}

std::vector<Turn> usual_turns(std::span<const OpenLoop* const> loops) {
  std::vector<Turn> turns;
  for (const OpenLoop* loop : loops) turns.push_back({loop->name, turn_of(loop->job, loop->state.examined)});
  return turns;
}

std::vector<Turn> even_turns(std::span<const OpenLoop* const> loops, std::span<const size_t> threads,
                             size_t busy) {
  const size_t width = std::reduce(threads.begin(), threads.end());
  const std::vector<double> filled =
      !loops.empty() && busy + 1 < width ? filled_weights(loops, threads) : std::vector<double>();
  std::vector<Turn> turns;
  for (const OpenLoop* loop : loops) {
    const size_t usual = turn_of(loop->job, loop->state.examined);
    if (2 * (loops.size() + busy) < width) {
      // The sooner it reports, the sooner it is split.
      turns.push_back({loop->name, UINT32_MAX, tuning::hurried_turn});
    } else if (loop->state.examined == 0) {
      turns.push_back({loop->name, usual});
    } else {
      const double steps = filled.empty() ? weight_of(*loop) : filled[turns.size()];
      turns.push_back({loop->name,
                       static_cast<size_t>(2 * static_cast<double>(usual) * steps / weight_of(*loop)),
                       static_cast<uint64_t>(steps)});
    }
  }
  return turns;
}

}  // namespace musper::search
