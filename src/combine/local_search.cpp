#include "combine/local_search.hpp"

#include <tbb/parallel_for_each.h>

#include <utility>

#include "logic/tuning.hpp"

namespace musper::combine {

LocalSearch::LocalSearch(Candidate empty, Objective objective, int max_size, uint32_t seed)
    : empty_(std::move(empty)), objective_(objective), max_size_(max_size) {
  std::mt19937 seeds(seed);
  for (Climb& climb : climbs_) climb.random.seed(seeds());
}

class LocalSearch::Tally {
 public:
  Tally(const Candidate& empty, const Parts& parts) : all_(empty), twice_(empty) {
    for (const Candidate* part : parts) {
      twice_.positives |= all_.positives & part->positives;
      twice_.negatives |= all_.negatives & part->negatives;
      all_.positives |= part->positives;
      all_.negatives |= part->negatives;
      all_.size += part->size;
    }
  }

  /// Its counts and examples only. `part` may be null.
  [[nodiscard]] Candidate without(const Candidate* part) const {
    Candidate rest({},
                   part == nullptr ? all_.positives : (all_.positives - part->positives) | twice_.positives,
                   part == nullptr ? all_.negatives : (all_.negatives - part->negatives) | twice_.negatives);
    rest.size = all_.size - (part == nullptr ? 0 : part->size);
    return rest;
  }

 private:
  Candidate all_;
  Candidate twice_;
};

int64_t LocalSearch::value(int tp, int fp, int size) const {
  if (size > max_size_) return INT64_MIN;
  return objective_.noisy ? objective_.saving(tp, fp, size) : int64_t{tp} * INT32_MAX - size;
}

LocalSearch::Union LocalSearch::descend(Parts parts, const Parts& rules, const std::stop_token& stop) const {
  // A union of thousands of rules would take minutes to go through, again and again.
  const size_t words = empty_.positives.words().size() + empty_.negatives.words().size();
  size_t steps_left = 100 + 100'000'000 / (1 + words * (rules.size() + parts.size()));
  const auto value_of = [&](const Candidate& all, size_t count) {
    return std::cmp_greater(count, objective_.most_rules) ? INT64_MIN : value(all.tp, all.fp, all.size);
  };
  Tally tally(empty_, parts);
  int64_t reached = value_of(tally.without(nullptr), parts.size());
  // Position `size` stands for dropping nothing.
  for (size_t out = parts.size(), idle = 0;
       idle <= parts.size() && steps_left-- > 0 && !stop.stop_requested();
       out = (out + 1) % (parts.size() + 1)) {
    const Candidate rest = tally.without(out < parts.size() ? parts[out] : nullptr);
    const size_t count = parts.size() - (out < parts.size() ? 1 : 0);
    int64_t top = value_of(rest, count);
    const Candidate* in = nullptr;
    for (const Candidate* rule : rules) {
      if (std::cmp_greater_equal(count, objective_.most_rules)) break;
      const int size = rest.size + rule->size;
      const int64_t needed = std::max(top, reached);
      if (value(rest.tp + rule->tp, std::max(rest.fp, rule->fp), size) <= needed) continue;
      const int tp = rest.tp + rule->positives.count_outside(rest.positives);
      if (value(tp, std::max(rest.fp, rule->fp), size) <= needed) continue;
      if (const int64_t with = value(tp, rest.fp + rule->negatives.count_outside(rest.negatives), size);
          with > needed) {
        top = with;
        in = rule;
      }
    }
    idle = top > reached ? 0 : idle + 1;
    if (top <= reached) continue;
    reached = top;
    if (out < parts.size()) parts.erase(parts.begin() + static_cast<ptrdiff_t>(out));
    if (in != nullptr) parts.push_back(in);
    tally = Tally(empty_, parts);
  }
  Union found{.rules = {}, .value = reached};
  for (const Candidate* part : parts) found.rules.push_back(*part);
  return found;
}

void LocalSearch::restart(Climb& climb, const Parts& rules, const std::stop_token& stop) const {
  if (++climb.fruitless > tuning::local_patience) climb.current = {};
  std::mt19937& random = climb.random;
  const size_t count = climb.current.rules.size();
  // The product leans towards the front, where the strongest rules stand.
  const size_t position = random() % rules.size();
  Parts parts{rules[position * (random() % 1024) / 1024]};
  const size_t about_to_drop = 2 + random() % (1 + count / 2);
  for (const Candidate& rule : climb.current.rules) {
    if (random() % (count + 1) >= about_to_drop) parts.push_back(&rule);
  }
  Union reached = descend(std::move(parts), rules, stop);
  if (reached.value > climb.current.value) climb.fruitless = 0;
  if (reached.value > climb.best.value) climb.best = reached;
  if (reached.value >= climb.current.value) climb.current = std::move(reached);
}

void LocalSearch::improve(const std::vector<const Candidate*>& rules, int restarts,
                          const std::stop_token& stop) {
  if (rules.empty()) return;
  if (Union reached = descend(pointers_to(best_.rules), rules, stop); reached.value > best_.value) {
    climbs_[0].current = best_ = std::move(reached);
    climbs_[0].fruitless = 0;
  }
  if (restarts == 0) return;
  tbb::parallel_for_each(climbs_, [&](Climb& climb) {
    for (int round = 0; round < restarts && !stop.stop_requested(); ++round) restart(climb, rules, stop);
  });
  for (const Climb& climb : climbs_) {
    if (climb.best.value > best_.value) best_ = climb.best;
  }
}

void LocalSearch::propose(const std::vector<const Candidate*>& rules) {
  const Candidate all = Tally(empty_, rules).without(nullptr);
  if (value(all.tp, all.fp, all.size) <= best_.value) return;
  best_ = {{}, value(all.tp, all.fp, all.size)};
  for (const Candidate* rule : rules) best_.rules.push_back(*rule);
  climbs_[0].current = best_;
  climbs_[0].fruitless = 0;
}

Candidate LocalSearch::best() const {
  Candidate all = empty_;
  for (const Candidate& rule : best_.rules) all.add(rule);
  return all;
}

}  // namespace musper::combine
