#include "combine/local_search.hpp"

#include <tbb/parallel_for_each.h>

namespace musper::combine {
namespace {

std::vector<const Candidate*> pointers_to(const std::vector<Candidate>& rules) {
  std::vector<const Candidate*> pointers;
  pointers.reserve(rules.size());
  for (const Candidate& rule : rules) pointers.push_back(&rule);
  return pointers;
}

}  // namespace

LocalSearch::LocalSearch(Candidate empty, Objective objective, int max_size, uint32_t seed)
    : empty_(std::move(empty)), objective_(objective), max_size_(max_size) {
  std::mt19937 seeds(seed);
  for (Climb& climb : climbs_) climb.random.seed(seeds());
}

Candidate LocalSearch::unite(const Parts& parts, size_t except) const {
  Candidate all = empty_;
  for (size_t at = 0; at < parts.size(); ++at) {
    if (at != except) all.add(*parts[at]);
  }
  return all;
}

int64_t LocalSearch::value(int tp, int fp, int size) const {
  if (size > max_size_) return INT64_MIN;
  return objective_.noisy ? objective_.saving(tp, fp, size) : int64_t{tp} * INT32_MAX - size;
}

LocalSearch::Union LocalSearch::descend(Parts parts, const Parts& rules, const std::stop_token& stop) const {
  const auto value_of = [&](const Candidate& all) {
    return all.rules() > objective_.most_rules ? INT64_MIN : value(all.tp, all.fp, all.size);
  };
  int64_t reached = value_of(unite(parts));
  // Position `size` stands for dropping nothing.
  for (size_t out = parts.size(), idle = 0; idle <= parts.size() && !stop.stop_requested();
       out = (out + 1) % (parts.size() + 1)) {
    const Candidate rest = unite(parts, out);
    int64_t top = value_of(rest);
    const Candidate* in = nullptr;
    for (const Candidate* rule : rules) {
      if (rest.rules() >= objective_.most_rules) break;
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
  }
  Union found{.rules = {}, .value = reached};
  for (const Candidate* part : parts) found.rules.push_back(*part);
  return found;
}

void LocalSearch::restart(Climb& climb, const Parts& rules, const std::stop_token& stop) const {
  constexpr int patience = 25;
  if (++climb.fruitless > patience) climb.current = {};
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

Candidate LocalSearch::best() const { return unite(pointers_to(best_.rules)); }

}  // namespace musper::combine
