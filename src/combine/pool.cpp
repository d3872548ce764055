#include "combine/pool.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <utility>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"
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

bool Pool::has_replacement(const Candidate& candidate) const {
  const auto replaces_it = [&](size_t number) {
    const Candidate& member = members_[number];
    return objective_.replaces(member, candidate) ||
           (member.program == candidate.program && member.joined == candidate.joined);
  };
  if (objective_.noisy || large_) {
    return twins_.find(hash(candidate), replaces_it) != IdTable::none ||
           supersets_.any_superset(candidate.positives, replaces_it);
  }
  for (size_t number = 0; number < members_.size(); ++number) {
    if (replaces_it(number)) return true;
  }
  return false;
}

std::shared_ptr<const CoverIndex> Pool::index() const {
  if (index_ && unindexed_ * tuning::unindexed_share <= members_.size()) return index_;
  index_.reset();
  auto index = std::make_shared<CoverIndex>();
  index->supersets = supersets_;
  for (const Candidate& member : std::span(members_).first(supersets_.size())) {
    index->sizes.push_back(member.size);
    index->positives.push_back(member.positives);
  }
  unindexed_ = 0;
  return index_ = std::move(index);
}

void Pool::append(Candidate candidate) {
  if (objective_.noisy || large_) twins_.insert(hash(candidate), static_cast<uint32_t>(members_.size()));
  if (!objective_.noisy && large_ && supersets_.size() == members_.size())
    supersets_.add(candidate.positives);
  members_.push_back(std::move(candidate));
}

bool Pool::add(Candidate candidate, const std::stop_token& stop) {
  if (stop.stop_requested()) {
    members_.push_back(std::move(candidate));
    return true;
  }
  if (has_replacement(candidate)) return false;
  if (!objective_.noisy && !large_)
    std::erase_if(members_, [&](const Candidate& member) { return objective_.replaces(candidate, member); });
  append(std::move(candidate));
  ++unindexed_;
  large_ = large_ || members_.size() > tuning::small_pool;
  if (!objective_.noisy && large_ && members_.size() > 2 * compacted_) compact(stop);
  return true;
}

// Each member is added again, after those that might replace it.
void Pool::compact(const std::stop_token& stop) {
  std::vector<Candidate> all = std::exchange(members_, {});
  std::vector<std::tuple<int, int, size_t>> order;
  order.reserve(all.size());
  for (size_t at = 0; at < all.size(); ++at) order.emplace_back(all[at].size, -all[at].tp, at);
  std::ranges::sort(order);
  members_.reserve(all.size());
  twins_ = {};
  supersets_ = {};
  for (const auto& [size, loss, at] : order) {
    if (stop.stop_requested()) {
      members_.push_back(std::move(all[at]));
    } else if (!has_replacement(all[at])) {
      append(std::move(all[at]));
    }
  }
  compacted_ = members_.size();
}

// A replacement is never larger and never saves less, so in this order it comes first. Each block is checked
// against the survivors of earlier blocks in parallel, and then against its own.
void sift(std::vector<const Candidate*>& rules, const Objective& objective, const std::stop_token& stop) {
  std::ranges::sort(rules, Stronger{objective});
  const std::vector<const Candidate*> ranked = std::exchange(rules, {});
  std::map<int, Rivals> by_size;
  std::map<int, size_t> checked;
  const auto is_replaced = [&](const Sketch& rule, bool by_new_ones) {
    return std::any_of(by_size.begin(), by_size.upper_bound(rule.size), [&](const auto& entry) {
      return any_replaces(objective, entry.second, by_new_ones ? checked[entry.first] : 0, rule);
    });
  };
  for (size_t start = 0; start < ranked.size(); start += tuning::pool_block) {
    throw_if_stopped(stop);
    const size_t end = std::min(ranked.size(), start + tuning::pool_block);
    std::array<bool, tuning::pool_block> replaced{};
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
  std::vector<const Candidate*> ranked = pointers_to(members_);
  const auto middle = ranked.begin() + std::ssize(ranked) / 2;
  std::nth_element(ranked.begin(), middle, ranked.end(), Stronger{objective_});
  Bitset stays(members_.size());
  std::for_each(ranked.begin(), middle,
                [&](const Candidate* member) { stays.set(static_cast<size_t>(member - members_.data())); });
  std::vector<Candidate> all = std::exchange(members_, {});
  members_.reserve(all.size());
  twins_ = {};
  supersets_ = {};
  stays.for_each([&](size_t at) { append(std::move(all[at])); });
  intact_ = false;
}

std::vector<const Candidate*> Pool::strongest(size_t count) const {
  std::vector<const Candidate*> ranked = pointers_to(members_);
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
  std::vector<std::vector<Bitset>> within{{Bitset(positives)}};
  for (int budget = 1; budget <= size; ++budget) {
    std::vector<Bitset> sets = within.back();
    for (const Candidate& rule : members_) {
      if (rule.size > budget) continue;
      for (const Bitset& rest : within[static_cast<size_t>(budget - rule.size)])
        sets.push_back(rest | rule.positives);
      if (sets.size() > tuning::pool_unions) return std::nullopt;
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

size_t Pool::bytes() const {
  return bytes_of(members_) + (members_.empty()
                                   ? 0
                                   : (supersets_.size() + (index_ ? 2 * index_->sizes.size() : 0)) *
                                         members_[0].positives.size() / 8);
}

}  // namespace musper::combine
