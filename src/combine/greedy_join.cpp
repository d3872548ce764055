#include "combine/greedy_join.hpp"

#include <cmath>
#include <map>

#include "combine/set_cover.hpp"
#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::combine {

double information_gain(int positives_before, int negatives_before, int positives, int negatives) {
  if (positives == 0) return 0;
  const auto precision = [](double p, double n) { return p / (p + n); };
  return positives *
         std::log2(precision(positives, negatives) / precision(positives_before, negatives_before));
}

GreedyJoin::GreedyJoin(const Space& space, const std::vector<Part>& parts, Bitset wanted, size_t negatives,
                       Settings settings, const std::stop_token& stop)
    : space_(space),
      wanted_(std::move(wanted)),
      empty_(wanted_.size(), negatives),
      settings_(settings),
      stop_(stop) {
  for (const Part& part : parts) {
    if (part.positives.count_common(wanted_) > 0 && (settings.programs || part.program.size() == 1) &&
        has_room(empty_, part))
      usable_.push_back(&part);
  }
  grow(empty_);
  for (const Part* first : first_parts()) grow(conjoin({first}));
  const auto rank = [&](const Conjunction& c) {
    const int kept = c.positives.count_common(wanted_);
    return std::pair(
        settings.objective.noisy ? -settings.objective.saving(kept, c.negatives.count(), c.size) : -kept,
        c.size);
  };
  std::ranges::stable_sort(results_, {}, rank);
  for (size_t at = 0; at < results_.size(); ++at)
    results_[at] = made_valid(at < tuning::joins_shrunk ? shrink(results_[at]) : results_[at]);
  std::ranges::stable_sort(results_, {}, rank);
}

bool GreedyJoin::has_room(const Conjunction& conjunction, const Part& part) const {
  return part.cost <= settings_.most_size - conjunction.size &&
         (conjunction.usage + part.usage).is_within(settings_.most_usage);
}

Conjunction GreedyJoin::conjoin(const Parts& parts, const Part* except) const {
  Conjunction conjunction = empty_;
  for (const Part* part : parts) {
    if (part != except) conjunction.add(*part);
  }
  return conjunction;
}

/// The best of each cost in turn. Among the many long parts, some look good by chance.
GreedyJoin::Parts GreedyJoin::first_parts() const {
  std::map<int, std::vector<std::pair<double, const Part*>>> by_cost;
  const int all = wanted_.count();
  for (const Part* part : usable_) {
    const int kept = part->positives.count_common(wanted_);
    by_cost[part->cost].emplace_back(
        -information_gain(all, empty_.negatives.count(), kept, part->negatives.count()), part);
  }
  for (auto& entry : by_cost) std::ranges::sort(entry.second);
  Parts first;
  for (size_t rank = 0; first.size() < std::min(settings_.starts, usable_.size()); ++rank) {
    for (const auto& [cost, ranked] : by_cost) {
      if (rank < ranked.size()) first.push_back(ranked[rank].second);
    }
  }
  return first;
}

/// Drops from `open` the parts that can no longer be of use.
const Part* GreedyJoin::best_addition(const Conjunction& conjunction, Parts& open) {
  const Bitset positives = conjunction.positives & wanted_;
  const double all = positives.count();
  const Part* best = nullptr;
  double top = 0;
  steps_ += open.size() * (2 + (positives.size() + conjunction.negatives.size()) / 512);
  std::erase_if(open, [&](const Part* part) {
    const int lost = positives.count_outside(part->positives);
    if (lost == all || !has_room(conjunction, *part)) return true;
    const int excluded = conjunction.negatives.count_outside(part->negatives);
    if (const double merit = excluded / (lost / all + settings_.literal_weight * part->cost); merit > top) {
      top = merit;
      best = part;
    }
    return excluded == 0;
  });
  return best;
}

void GreedyJoin::grow(Conjunction conjunction) {
  throw_if_stopped(stop_);
  std::optional<Conjunction> cheapest;
  int64_t most_saved = 0;
  for (Parts open = usable_;;) {
    const int kept = conjunction.positives.count_common(wanted_);
    const int wrong = conjunction.negatives.count();
    const int64_t saved = settings_.objective.saving(kept, wrong, conjunction.size);
    if (!conjunction.parts.empty() && settings_.objective.noisy && saved > most_saved) {
      most_saved = saved;
      cheapest = conjunction;
    }
    if (wrong == 0) break;
    const double gain =
        information_gain(wanted_.count(), empty_.negatives.count(), kept, wrong) - conjunction.size;
    if (gain > frontier_gain_) {
      frontier_gain_ = gain;
      frontier_ = conjunction;
    }
    const Part* next = best_addition(conjunction, open);
    if (next == nullptr) break;
    conjunction.add(*next);
  }
  if (cheapest) keep(std::move(*cheapest));
  if (!settings_.objective.noisy && conjunction.negatives.none() && !conjunction.parts.empty())
    keep(std::move(conjunction));
}

/// Early choices are often made needless by later ones.
void GreedyJoin::keep(Conjunction conjunction) {
  for (size_t at = 0; at < conjunction.parts.size() && conjunction.parts.size() > 1;) {
    Conjunction fewer = conjoin(conjunction.parts, conjunction.parts[at]);
    if (fewer.negatives == conjunction.negatives) {
      conjunction = std::move(fewer);
    } else {
      ++at;
    }
  }
  const auto same = std::ranges::find_if(results_, [&](const Conjunction& other) {
    return other.positives == conjunction.positives && other.negatives == conjunction.negatives;
  });
  if (same == results_.end()) {
    results_.push_back(std::move(conjunction));
  } else if (conjunction.size < same->size) {
    *same = std::move(conjunction);
  }
}

Conjunction GreedyJoin::shrink(const Conjunction& conjunction) {
  const Bitset kept = conjunction.positives & wanted_;
  const Bitset to_exclude = empty_.negatives - conjunction.negatives;
  Parts eligible = usable_;
  std::erase_if(eligible, [&](const Part* part) {
    return !kept.subset_of(part->positives) || std::ranges::count(conjunction.parts, part) > 0;
  });
  std::ranges::stable_sort(eligible, std::greater(), [&](const Part* part) {
    return to_exclude.count_outside(part->negatives) / std::pow(part->cost, 2);
  });
  eligible.resize(std::min(eligible.size(), tuning::shrink_parts));
  eligible.insert(eligible.end(), conjunction.parts.begin(), conjunction.parts.end());
  // To the set cover, the negatives that a part excludes are the examples that it covers.
  std::vector<Candidate> columns;
  for (const Part* part : eligible)
    columns.emplace_back(Program(), to_exclude - part->negatives, Bitset()).size = part->cost;
  steps_ += tuning::shrink_nodes * eligible.size() * (1 + to_exclude.size() / 16);
  for (const Selection& cover :
       smallest_covers(columns, {conjunction.size - 2, tuning::shrink_nodes, 1}, stop_)) {
    Conjunction smaller = empty_;
    for (const size_t at : cover) smaller.add(*eligible[at]);
    if (!smaller.parts.empty() && smaller.usage.is_within(settings_.most_usage)) return smaller;
  }
  return conjunction;
}

/// Adds the cheapest part that makes it a rule, if it lacks a head variable or an input and one part will do.
Conjunction GreedyJoin::made_valid(Conjunction conjunction) const {
  JoinedRule programs;
  for (const Part* part : conjunction.parts) programs.push_back(part->program);
  if (ordered_parts(space_, programs)) return conjunction;
  const Bitset kept = conjunction.positives & wanted_;
  const Part* cheapest = nullptr;
  programs.emplace_back();
  for (const Part* part : usable_) {
    if ((cheapest != nullptr && cheapest->cost <= part->cost) || !kept.subset_of(part->positives)) continue;
    programs.back() = part->program;
    if (ordered_parts(space_, programs)) cheapest = part;
  }
  if (cheapest != nullptr) conjunction.add(*cheapest);
  return conjunction;
}

}  // namespace musper::combine
