#pragma once

#include <deque>
#include <unordered_set>

#include "prune/context.hpp"

namespace musper::search {

/// The constraints of a search so far, each once up to renaming. Every generator reads them in order, so the
/// store grows only between rounds.
class ConstraintStore {
 public:
  struct Entry {
    prune::Constraint constraint;
    /// The number of the loop that has applied it already, if any has.
    size_t source = SIZE_MAX;
  };

  /// Returns whether it is new.
  bool add(Entry entry);
  /// Drops the constraints that hold in just this role. No loop may be open.
  void forget(prune::Role role);
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }

 private:
  std::deque<Entry> entries_;
  std::unordered_set<uint64_t> hashes_;
};

}  // namespace musper::search
