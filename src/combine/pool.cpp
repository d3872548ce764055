#include "combine/pool.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <utility>

#include "logic/stop.hpp"
#include "logic/vectorise.hpp"

namespace musper::combine {

namespace {

/// A candidate's counts and its first 64 examples of each sign. Most comparisons end here, in memory that
/// lies together.
struct Sketch {
  explicit Sketch(const Candidate* candidate)
      : whole(candidate), size(candidate->size), tp(candidate->tp), fp(candidate->fp) {
    if (candidate->positives.size() > 0) positives = candidate->positives.words()[0];
    if (candidate->negatives.size() > 0) negatives = candidate->negatives.words()[0];
  }

  const Candidate* whole;
  uint64_t positives = 0;
  uint64_t negatives = 0;
  int size;
  int tp;
  int fp;
};

/// The survivors of one size. The first words of their sets lie apart, so that many can be compared at once.
struct Rivals {
  void add(const Sketch& sketch) {
    sketches.push_back(sketch);
    positives.push_back(sketch.positives);
    negatives.push_back(sketch.negatives);
  }

  std::vector<Sketch> sketches;
  std::vector<uint64_t> positives;
  std::vector<uint64_t> negatives;
};

MUSPER_VECTORISED bool any_replaces(Objective objective, const Rivals& rivals, size_t first,
                                    const Sketch& rule) {
  constexpr size_t run = 32;
  for (size_t start = first; start < rivals.sketches.size(); start += run) {
    const size_t end = std::min(rivals.sketches.size(), start + run);
    // A rival that is no smaller can afford no error of its own.
    if (rivals.sketches[0].size == rule.size) {
      uint64_t flawless = 0;
      for (size_t at = start; at < end; ++at)
        flawless += ((rule.positives & ~rivals.positives[at]) | (rivals.negatives[at] & ~rule.negatives)) == 0
                        ? 1
                        : 0;
      if (flawless == 0) continue;
    }
    for (const Sketch& rival : std::span(rivals.sketches).subspan(start, end - start)) {
      const int lost = std::max(std::popcount(rule.positives & ~rival.positives), rule.tp - rival.tp);
      const int gained = std::max(std::popcount(rival.negatives & ~rule.negatives), rival.fp - rule.fp);
      if (objective.pays(rule.size - rival.size, lost, gained) &&
          objective.replaces(*rival.whole, *rule.whole))
        return true;
    }
  }
  return false;
}

struct Stronger {
  bool operator()(const Candidate* a, const Candidate* b) const {
    return std::tuple(-objective.saving(*a), a->size, a) < std::tuple(-objective.saving(*b), b->size, b);
  }

  const Objective& objective;
};

}  // namespace

uint64_t Pool::hash(const Candidate& candidate) const {
  if (objective_.ties) return ProgramHash{}(candidate.program);
  return mix(Bitset::Hash{}(candidate.positives), Bitset::Hash{}(candidate.negatives));
}

bool Pool::add(Candidate candidate) {
  const auto covers_it = [&](const Candidate& member) {
    return objective_.replaces(member, candidate) ||
           (member.program == candidate.program && member.joined == candidate.joined);
  };
  if (objective_.noisy) {
    const uint64_t key = hash(candidate);
    if (index_.find(key, [&](uint32_t id) { return covers_it(members_[id]); }) != IdTable::none) return false;
    index_.insert(key, static_cast<uint32_t>(members_.size()));
  } else {
    if (std::any_of(members_.begin(), members_.end(), covers_it)) return false;
    std::erase_if(members_, [&](const Candidate& member) { return objective_.replaces(candidate, member); });
  }
  members_.push_back(std::move(candidate));
  return true;
}

// A replacement is never larger and never saves less, so in this order it comes first. Each block is checked
// against the survivors of earlier blocks in parallel, and then against its own.
void sift(std::vector<const Candidate*>& rules, const Objective& objective, const std::stop_token& stop) {
  constexpr size_t block = 512;
  std::ranges::sort(rules, Stronger{objective});
  const std::vector<const Candidate*> ranked = std::exchange(rules, {});
  std::map<int, Rivals> by_size;
  std::map<int, size_t> checked;
  const auto is_replaced = [&](const Sketch& rule, bool by_new_ones) {
    return std::any_of(by_size.begin(), by_size.upper_bound(rule.size), [&](const auto& entry) {
      return any_replaces(objective, entry.second, by_new_ones ? checked[entry.first] : 0, rule);
    });
  };
  for (size_t start = 0; start < ranked.size(); start += block) {
    throw_if_stopped(stop);
    const size_t end = std::min(ranked.size(), start + block);
    std::array<bool, block> replaced{};
    tbb::parallel_for(start, end,
                      [&](size_t at) { replaced[at - start] = is_replaced(Sketch(ranked[at]), false); });
    for (const auto& [size, rivals] : by_size) checked[size] = rivals.sketches.size();
    for (size_t at = start; at < end; ++at) {
      const Sketch own(ranked[at]);
      if (replaced[at - start] || is_replaced(own, true)) continue;
      by_size[own.size].add(own);
      rules.push_back(ranked[at]);
    }
  }
}

void Pool::halve() {
  std::stable_sort(members_.begin(), members_.end(), [&](const Candidate& a, const Candidate& b) {
    return objective_.saving(a) > objective_.saving(b);
  });
  members_.resize(members_.size() / 2);
  intact_ = false;
  reindex();
}

void Pool::reindex() {
  index_.clear();
  for (size_t id = 0; id < members_.size(); ++id)
    index_.insert(hash(members_[id]), static_cast<uint32_t>(id));
}

std::vector<const Candidate*> Pool::strongest(size_t count) const {
  std::vector<const Candidate*> ranked;
  ranked.reserve(members_.size());
  for (const Candidate& member : members_) ranked.push_back(&member);
  const Stronger better{objective_};
  const auto end = ranked.begin() + static_cast<ptrdiff_t>(std::min(count, ranked.size()));
  std::nth_element(ranked.begin(), end, ranked.end(), better);
  ranked.erase(end, ranked.end());
  std::sort(ranked.begin(), ranked.end(), better);
  return ranked;
}

std::vector<const Candidate*> Pool::shortlist(size_t count, const Candidate& known) const {
  if (members_.size() <= count) return strongest(count);
  std::vector<const Candidate*> chosen = strongest(count / 2);
  const Stronger better{objective_};
  std::vector<std::pair<int64_t, const Candidate*>> by_loss;
  for (const Candidate& rule : members_) {
    if (!chosen.empty() && !better(chosen.back(), &rule)) continue;
    by_loss.emplace_back(-objective_.saving(rule.positives.count_outside(known.positives),
                                            rule.negatives.count_outside(known.negatives), rule.size),
                         &rule);
  }
  const auto end = by_loss.begin() + static_cast<ptrdiff_t>(count - chosen.size());
  std::partial_sort(by_loss.begin(), end, by_loss.end());
  std::for_each(by_loss.begin(), end, [&](const auto& entry) { chosen.push_back(entry.second); });
  return chosen;
}

std::optional<std::vector<Bitset>> Pool::unions_within(int size, size_t positives) const {
  constexpr size_t most_unions = 1000;
  std::vector<std::vector<Bitset>> within{{Bitset(positives)}};
  for (int budget = 1; budget <= size; ++budget) {
    std::vector<Bitset> sets = within.back();
    for (const Candidate& rule : members_) {
      if (rule.size > budget) continue;
      for (const Bitset& rest : within[static_cast<size_t>(budget - rule.size)])
        sets.push_back(rest | rule.positives);
      if (sets.size() > most_unions) return std::nullopt;
    }
    std::ranges::stable_sort(sets, std::greater(), &Bitset::count);
    std::vector<Bitset>& maximal = within.emplace_back();
    for (Bitset& set : sets) {
      if (std::ranges::none_of(maximal, [&](const Bitset& other) { return set.subset_of(other); }))
        maximal.push_back(std::move(set));
    }
  }
  return std::move(within.back());
}

size_t Pool::bytes() const { return bytes_of(members_); }

}  // namespace musper::combine
