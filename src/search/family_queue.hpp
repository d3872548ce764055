#pragma once

#include <deque>
#include <map>

#include "family/family.hpp"
#include "logic/budget.hpp"

namespace musper::search {

/// The families of one role, which go on from size to size.
class FamilyQueue {
 public:
  FamilyQueue(const eval::Problem& problem, Budget budget);

  /// Makes those due that the last size left unfinished.
  void start_size(prune::Job job);
  /// The families for one of so many `rounds` that are under way on so many threads. Those with large tables
  /// wait until no more stems are `coming`: by then cheaper families have taken over many of their rules, and
  /// may have tightened the bounds. Only threads that would be idle take some sooner.
  std::vector<family::Family> take_some(bool coming, size_t threads, size_t rounds);
  /// After a round: whether a thread had time to spare while the loops ran.
  void pace(bool had_spare_time);
  /// Takes in what a loop, or else one of the families, has brought.
  void merge(family::Findings& findings, bool from_loop);

  [[nodiscard]] const prune::Job& job() const { return job_; }
  [[nodiscard]] family::KnownStems::View known() const { return family::KnownStems::View(known_); }
  [[nodiscard]] bool has_due() const { return !due_.empty() || !large_.empty(); }
  [[nodiscard]] bool has_large() const { return !large_.empty(); }
  /// So many are due that the loops should wait.
  [[nodiscard]] bool is_crowded() const {
    return (due_.size() + large_.size()) * sizeof(family::Family) > budget_.stems;
  }
  /// The families no longer fit the budget, so none is kept beyond this size. The next must start from a new
  /// queue, and have the generator give every stem again.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

  /// Between sizes: a copy for a narrower role. It lacks the positive rows, of which that needs fewer.
  FamilyQueue branch();

 private:
  void open(family::Family family);
  void make_due(family::Family family);
  void keep(family::Family family);

  Budget budget_;
  /// A family may then be a skeleton that waits to repeat a literal, which no generator would give again.
  bool repeats_skeletons_;
  /// A family is large if its stem has more solutions than this.
  double most_solutions_;
  prune::Job job_;
  std::shared_ptr<family::KnownStems> known_ = std::make_shared<family::KnownStems>();
  /// Still to be settled at this size: in the order in which they came, and the large ones by their
  /// solutions.
  std::deque<family::Family> due_;
  std::multimap<double, family::Family> large_;
  /// How many of those a round takes while stems are coming.
  size_t early_large_ = 0;
  /// And at the next.
  std::deque<family::Family> later_;
  /// Of the later ones, and of the rows that they keep.
  size_t later_bytes_ = 0;
  size_t row_bytes_ = 0;
  bool overflowed_ = false;
};

}  // namespace musper::search
