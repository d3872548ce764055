#include "search/family_queue.hpp"

#include <utility>

namespace musper::search {

void FamilyQueue::start_size(prune::Job job) {
  job_ = std::move(job);
  due_ = std::exchange(later_, {});
  row_bytes_ = 0;
}

// A round holds all its candidates until it ends, and under noise a family may give ten times as many as at
// the size before.
std::vector<family::Family> FamilyQueue::take_some() {
  constexpr size_t fewest = 4;
  constexpr size_t most = 128;
  constexpr size_t most_yield = size_t{16} << 20U;
  std::vector<family::Family> taken;
  for (size_t yield = 0; has_due() && taken.size() < (yield < most_yield ? most : fewest); due_.pop_front())
    yield += taken.emplace_back(std::move(due_.front())).yield;
  return taken;
}

void FamilyQueue::merge(family::Findings& findings, bool from_loop) {
  const size_t yield = combine::bytes_of(findings.candidates);
  if (findings.survivors && !overflowed_) known_.add(*findings.survivors);
  for (family::Family& family : findings.opened) {
    family.yield = yield;
    from_loop && !skeletons_ ? open(std::move(family)) : due_.push_back(std::move(family));
  }
  for (family::Family& family : findings.unfinished) {
    family.yield = yield;
    keep(std::move(family));
  }
  overflowed_ |= !skeletons_ && known_.bytes() + later_.size() * sizeof(family::Family) > budget_.stems;
  if (overflowed_) later_.clear();
}

// A stem comes twice if two cubes meet it in one round, or if a generator had no room for its constraint.
void FamilyQueue::open(family::Family family) {
  if (known_.contains(family.stem)) return;
  family.rank = overflowed_ ? SIZE_MAX : known_.add(family.stem);
  due_.push_back(std::move(family));
}

void FamilyQueue::keep(family::Family family) {
  if (row_bytes_ + family.bytes() > budget_.rows) family.positives = family.negatives = std::nullopt;
  row_bytes_ += family.bytes();
  later_.push_back(std::move(family));
}

}  // namespace musper::search
