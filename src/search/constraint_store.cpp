#include "search/constraint_store.hpp"

#include <utility>

namespace musper::search {

// Only hashes are compared: a constraint that is lost costs time, and its own loop has applied it anyway.
bool ConstraintStore::add(Entry entry) {
  const auto& [kind, pattern, marked] = entry.constraint.excluded;
  // Renaming would lose track of marked variables.
  uint64_t hash =
      ProgramHash{}(marked == 0 && kind != prune::Kind::redundant_literal && kind != prune::Kind::idle_literal
                        ? canonical(pattern)
                        : pattern);
  hash =
      mix(mix(mix(hash, marked), static_cast<uint64_t>(kind)), static_cast<uint64_t>(entry.constraint.role));
  if (!hashes_.insert(mix(hash, static_cast<uint64_t>(entry.constraint.scope))).second) return false;
  entries_.push_back(std::move(entry));
  return true;
}

void ConstraintStore::forget(prune::Role role) {
  hashes_.clear();
  for (Entry& entry : std::exchange(entries_, {})) {
    if (entry.constraint.role != role) add(std::move(entry));
  }
}

}  // namespace musper::search
