#pragma once

#include <map>

#include "search/constraint_store.hpp"
#include "search/regions.hpp"

namespace musper::search {

/// Finds the slots that no rule can fill any more, and so spares all their shapes a formula. If every base
/// rule of one literal is inconsistent, no program has such a base.
///
/// Sound because a slot's own formula is implied by that of any shape with it: it has only the constraints
/// that exclude a rule whatever stands beside it.
class EmptySlots {
 public:
  explicit EmptySlots(Regions& regions) : regions_(regions) {}

  /// Takes away the jobs that have such a slot. They are for programs, in one role and of one size. Throws
  /// Cancelled.
  void sift(std::vector<prune::Job>& jobs, const ConstraintStore& store, const LearnOptions& options);

 private:
  /// What a slot's formula depends on, besides the size.
  struct Key {
    prune::Region region = prune::Region::all;
    const prune::ShapeBias* bias = nullptr;
    prune::Role role = prune::Role::disjunct;
    /// Its place in the shape, if the bias has constraints.
    size_t number = 0;
    Slot slot;

    auto operator<=>(const Key&) const = default;
  };

  [[nodiscard]] Key key_of(const prune::Job& job, size_t number) const;
  [[nodiscard]] bool has_empty_slot(const prune::Job& job) const;

  Regions& regions_;
  /// The size from which each is empty.
  std::map<Key, int> empty_from_;
};

}  // namespace musper::search
