#pragma once

#include <deque>

#include "family/family.hpp"
#include "search/budget.hpp"

namespace musper::search {

/// The families of one role, which go on from size to size.
class FamilyQueue {
 public:
  /// A family of `skeletons` stands for one rule with open constants, which no generator gives again.
  FamilyQueue(Budget budget, bool skeletons) : budget_(budget), skeletons_(skeletons) {}

  /// Makes those due that the last size left unfinished.
  void start_size(prune::Job job);
  /// The families for one round.
  std::vector<family::Family> take_some();
  /// Takes in what a loop, or else one of the families, has brought.
  void merge(family::Findings& findings, bool from_loop);

  [[nodiscard]] const prune::Job& job() const { return job_; }
  [[nodiscard]] const family::KnownStems& known() const { return known_; }
  [[nodiscard]] bool has_due() const { return !due_.empty(); }
  /// So many are due that the loops should wait.
  [[nodiscard]] bool is_crowded() const { return due_.size() * sizeof(family::Family) > budget_.stems; }
  /// The families no longer fit the budget, so none is kept beyond this size. The next must start from a new
  /// queue, and have the generator give every stem again.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  void open(family::Family family);
  void keep(family::Family family);

  Budget budget_;
  bool skeletons_;
  prune::Job job_;
  family::KnownStems known_;
  /// Still to be settled at this size, and at the next.
  std::deque<family::Family> due_;
  std::deque<family::Family> later_;
  /// Of the rows that the later ones keep.
  size_t row_bytes_ = 0;
  bool overflowed_ = false;
};

}  // namespace musper::search
