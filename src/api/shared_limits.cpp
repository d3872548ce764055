#include "api/shared_limits.hpp"

#include <cmath>
#include <map>
#include <set>

#include "api/test.hpp"

namespace musper {
namespace {

/// Some targets' programs, one after another.
struct Combination {
  double cost = 0;
  Score score;
  /// All that cost as much and take as much room, up to a limit. The score is that of the first.
  std::vector<Learned::Variant> programs;
  /// Result::cost.
  double value = 0;
};

/// A cost that adds up over targets, each of which has weights of its own.
double cost_of(const combine::Objective& objective, const Score& score) {
  constexpr double per_miss = 1e7;
  const auto [weighted, missed, size] = objective.rank(score);
  return static_cast<double>(weighted) / static_cast<double>(objective.per_literal) + per_miss * missed +
         size;
}

bool tie(double a, double b) { return std::fabs(a - b) < 1e-7; }

/// Puts the better one in `kept`, or both if they tie.
void keep_best(Combination& kept, Combination other) {
  if (kept.programs.empty() || (other.cost < kept.cost && !tie(other.cost, kept.cost))) {
    kept = std::move(other);
  } else if (tie(other.cost, kept.cost)) {
    other.programs.resize(
        std::min(other.programs.size(), combine::Combiner::most_ties + 1 - kept.programs.size()));
    std::ranges::move(other.programs, std::back_inserter(kept.programs));
  }
}

Combination extended(const Combination& before, const combine::Objective& objective, const Score& score,
                     const Learned::Variant& program) {
  Combination after{before.cost + cost_of(objective, score), before.score + score, before.programs,
                    before.value + objective.value(score)};
  for (Learned::Variant& all : after.programs) {
    std::ranges::copy(program.rules, std::back_inserter(all.rules));
    all.size += program.size;
  }
  return after;
}

}  // namespace

Learned best_combination(const std::vector<Offers>& targets, SharedLimits limits) {
  const auto less = [](int limit, ptrdiff_t used) {
    return limit == INT32_MAX ? limit : limit - static_cast<int>(used);
  };
  // The combinations are kept by the room that they leave. Of the ties the scores are not known, so they come
  // in a second go.
  const auto best_with = [&](size_t most_variants) {
    std::map<SharedLimits, Combination> known{{limits, {0, {}, {{}}}}};
    for (const auto& [objective, answers] : targets) {
      std::map<SharedLimits, Combination> next;
      for (const Learned& answer : answers) {
        for (const Learned::Variant& program :
             std::span(answer.programs).first(std::min(most_variants, answer.programs.size()))) {
          for (const auto& [room, before] : known) {
            const SharedLimits left{less(room.literals, program.size),
                                    less(room.rules, std::ssize(program.rules))};
            if (left.literals < 0 || left.rules < 0) continue;
            if (Combination& kept = next[left]; kept.programs.size() <= combine::Combiner::most_ties ||
                                                before.cost + cost_of(objective, answer.score) < kept.cost)
              keep_best(kept, extended(before, objective, answer.score, program));
          }
        }
      }
      known = std::move(next);
    }
    Combination best;
    for (auto& entry : known) keep_best(best, std::move(entry.second));
    return best;
  };
  const Combination best = best_with(1);
  Learned all{.programs = {best.programs.at(0)},
              .score = best.score,
              .notes = {},
              .statistics = {},
              .cost = best.value};
  if (!targets[0].objective.ties) return all;
  std::set<Rules> seen{best.programs[0].rules};
  for (Learned::Variant& other : best_with(SIZE_MAX).programs) {
    if (seen.insert(other.rules).second) all.programs.push_back(std::move(other));
  }
  return all;
}

}  // namespace musper
