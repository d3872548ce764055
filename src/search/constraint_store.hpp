#pragma once

#include <deque>
#include <functional>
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
    uint64_t hash = 0;
  };

  explicit ConstraintStore(size_t most_bytes) : most_bytes_(most_bytes) {}

  /// False if it is known. It is kept only if there is room: the first to come are the shortest, which prune
  /// the most.
  bool add(const prune::Constraint& constraint, size_t source = SIZE_MAX);
  /// No generator that has read the store may go on afterwards.
  void forget_if(const std::function<bool(const prune::Constraint&)>& is_unwanted);
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }

 private:
  std::deque<Entry> entries_;
  std::unordered_set<uint64_t> hashes_;
  size_t bytes_ = 0;
  size_t most_bytes_;
};

}  // namespace musper::search
