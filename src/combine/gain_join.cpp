#include "combine/gain_join.hpp"

#include <cmath>

#include "logic/stop.hpp"

namespace musper::combine {

GainJoin::GainJoin(const std::vector<Part>& parts, const Bitset& wanted, const Bitset& unwanted,
                   const GreedyJoin::Settings& settings, std::mt19937& random, const std::stop_token& stop)
    : empty_(wanted.size(), unwanted.size()), settings_(settings), stop_(stop) {
  empty_.positives = wanted;
  empty_.negatives = unwanted;
  for (const Part& part : parts) {
    if (part.program.size() == 1 && part.positives.count_common(wanted) > 0) usable_.push_back(&part);
  }
  const std::vector<std::pair<double, const Part*>> first =
      additions({}, usable_.size(), INT64_MAX).promising;
  for (size_t start = 0; start < std::min(settings.starts, first.size()); ++start) {
    // The product leans towards the front.
    const size_t position = random() % first.size() * (random() % 1024) * (random() % 1024) >> 20U;
    breadth_ = start > 0 && random() % 2 == 0 ? 0.5 : 1;
    climb(grow({first[start == 0 ? 0 : position].second}));
  }
  std::ranges::stable_sort(results_, std::greater(), &Scored::saving);
}

std::vector<Conjunction> GainJoin::results() const {
  std::vector<Conjunction> all;
  for (const Scored& scored : results_) {
    Conjunction& whole = all.emplace_back(empty_.positives.size(), empty_.negatives.size());
    for (const Part* part : scored.parts) whole.add(*part);
  }
  return all;
}

Conjunction GainJoin::conjoin(const Parts& parts) const {
  Conjunction conjunction = empty_;
  for (const Part* part : parts) conjunction.add(*part);
  return conjunction;
}

int64_t GainJoin::saving(const Conjunction& conjunction) const {
  return settings_.objective.saving(conjunction.positives.count(), conjunction.negatives.count(),
                                    conjunction.size);
}

uint64_t GainJoin::hash(const Parts& parts) {
  uint64_t sum = 0;
  for (const Part* part : parts) sum += mix(1, ProgramHash{}(part->program));
  return sum;
}

/// A part's negatives are counted only if it would be among the best without any.
GainJoin::Additions GainJoin::additions(const Parts& parts, size_t promising, int64_t to_beat) {
  throw_if_stopped(stop_);
  const Objective& objective = settings_.objective;
  const Conjunction base = conjoin(parts);
  const int wrong = base.negatives.count();
  const double odds =
      static_cast<double>(objective.per_negative) / static_cast<double>(objective.per_positive);
  const double surprise = std::log1p(odds * wrong / std::max(1, base.positives.count()));
  Additions found{{{}, to_beat}, {}};
  const Part* cheapest = nullptr;
  double top = promising == 0 ? HUGE_VAL : -HUGE_VAL;
  steps_ += usable_.size() * (4 + (base.positives.size() + base.negatives.size()) / 512);
  for (const Part* part : usable_) {
    if (part->cost > settings_.most_size - base.size ||
        !(base.usage + part->usage).is_within(settings_.most_usage))
      continue;
    const int kept = base.positives.count_common(part->positives);
    const int64_t at_best = objective.saving(kept, 0, base.size + part->cost);
    const double weight = (breadth_ == 1 ? kept : std::sqrt(kept)) / (0.75 + 0.25 * part->cost);
    if (at_best <= 0 || (at_best <= found.cheapest.saving && weight * surprise <= top)) continue;
    const int left = base.negatives.count_common(part->negatives);
    if (left == wrong) continue;
    if (const int64_t saved = at_best - left * objective.per_negative; saved > found.cheapest.saving)
      std::tie(found.cheapest.saving, cheapest) = std::pair(saved, part);
    if (weight * surprise <= top) continue;
    const double gain = weight * (surprise - std::log1p(odds * left / kept));
    if (gain <= top) continue;
    if (promising == 1) {
      top = gain;
      found.promising.clear();
    }
    found.promising.emplace_back(gain, part);
  }
  std::ranges::stable_sort(found.promising, std::greater(), &std::pair<double, const Part*>::first);
  if (cheapest != nullptr) (found.cheapest.parts = parts).push_back(cheapest);
  return found;
}

GainJoin::Scored GainJoin::grow(Parts parts) {
  Scored best{parts, saving(conjoin(parts))};
  for (;;) {
    Additions next = additions(parts, 1, best.saving);
    if (!next.cheapest.parts.empty()) best = std::move(next.cheapest);
    if (next.promising.empty()) return best;
    parts.push_back(next.promising[0].second);
    const Conjunction longer = conjoin(parts);
    if (settings_.objective.saving(longer.positives.count(), 0, longer.size + 1) <= best.saving) return best;
  }
}

/// Keeps each conjunction on its way that saves anything, since one of those may go better with other rules.
void GainJoin::climb(Scored scored) {
  for (size_t out = 0; climbed_.insert(hash(scored.parts)).second;) {
    if (scored.saving > 0) results_.push_back(scored);
    // Position `size` stands for dropping nothing.
    for (size_t tried = 0, places = scored.parts.size() + 1; tried < places; ++tried) {
      out = (out + 1) % places;
      Scored rest = scored;
      if (out < rest.parts.size()) rest.parts.erase(rest.parts.begin() + static_cast<ptrdiff_t>(out));
      rest.saving = rest.parts.empty() ? INT64_MIN : saving(conjoin(rest.parts));
      if (rest.saving <= scored.saving) rest = additions(rest.parts, 0, scored.saving).cheapest;
      if (rest.parts.empty()) continue;
      scored = std::move(rest);
      break;
    }
  }
}

}  // namespace musper::combine
