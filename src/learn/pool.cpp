#include "learn/pool.hpp"

#include <algorithm>

#include "logic/stop.hpp"

namespace musper::learning {

uint64_t Pool::hash(const Candidate& candidate) const {
  if (objective_.ties) return ProgramHash{}(candidate.program);
  return mix(Bitset::Hash{}(candidate.positives), Bitset::Hash{}(candidate.negatives));
}

bool Pool::add(Candidate candidate) {
  const auto covers_it = [&](const Candidate& member) {
    return objective_.replaces(member, candidate) || member.program == candidate.program;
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

// A replacement is never larger and never saves less, so in this order it comes first.
void Pool::sift(const std::stop_token& stop) {
  if (!objective_.noisy) return;
  std::vector<const Candidate*> kept;
  for (const Candidate* candidate : strongest(members_.size())) {
    throw_if_stopped(stop);
    const auto replaces_it = [&](const Candidate* rival) { return objective_.replaces(*rival, *candidate); };
    if (std::none_of(kept.begin(), kept.end(), replaces_it)) kept.push_back(candidate);
  }
  std::vector<Candidate> copies;
  copies.reserve(kept.size());
  for (const Candidate* candidate : kept) copies.push_back(*candidate);
  members_ = std::move(copies);
  reindex();
}

void Pool::halve() {
  std::stable_sort(members_.begin(), members_.end(),
                   [](const Candidate& a, const Candidate& b) { return a.saving() > b.saving(); });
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
  const auto better = [](const Candidate* a, const Candidate* b) {
    return std::tuple(-a->saving(), a->size, a) < std::tuple(-b->saving(), b->size, b);
  };
  const auto end = ranked.begin() + static_cast<ptrdiff_t>(std::min(count, ranked.size()));
  std::nth_element(ranked.begin(), end, ranked.end(), better);
  ranked.erase(end, ranked.end());
  std::sort(ranked.begin(), ranked.end(), better);
  return ranked;
}

size_t Pool::bytes() const {
  if (members_.empty()) return 0;
  const Candidate& one = members_.back();
  return members_.size() * (sizeof(Candidate) + sizeof(Rule) * one.program.size() +
                            (one.positives.size() + one.negatives.size()) / 8);
}

}  // namespace musper::learning
