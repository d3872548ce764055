#pragma once

#include <tbb/concurrent_vector.h>
#include <functional>
#include <memory>
#include <unordered_set>

#include "prune/context.hpp"

namespace musper::search {

/// The constraints of a search so far, each once up to renaming. Every generator reads them in order, as far
/// as its View goes, while one thread adds more.
class ConstraintStore {
 public:
  struct Entry {
    prune::Constraint constraint;
    /// The number of the loop that has applied it already, if any has.
    size_t source = SIZE_MAX;
    uint64_t hash = 0;
  };

  using Entries = tbb::concurrent_vector<Entry>;
  /// The first so many.
  struct View {
    std::shared_ptr<const Entries> entries;
    size_t size = 0;
  };

  explicit ConstraintStore(size_t most_bytes) : most_bytes_(most_bytes) {}

  /// The same for those that differ only in the names of variables.
  static uint64_t hash_of(const prune::Constraint& constraint);

  /// False if it is known. It is kept only if there is room: the first to come are the shortest, which prune
  /// the most.
  bool add(const Entry& entry);
  bool add(const prune::Constraint& constraint) { return add({constraint, SIZE_MAX, hash_of(constraint)}); }
  /// No generator that has read the store may go on afterwards.
  void forget_if(const std::function<bool(const prune::Constraint&)>& is_unwanted);
  [[nodiscard]] const Entries& entries() const { return *entries_; }
  [[nodiscard]] View view() const { return {entries_, entries_->size()}; }

 private:
  std::shared_ptr<Entries> entries_ = std::make_shared<Entries>();
  std::unordered_set<uint64_t> hashes_;
  size_t bytes_ = 0;
  size_t most_bytes_;
};

}  // namespace musper::search
