#include "search/constraint_store.hpp"

#include <utility>

namespace musper::search {

// Only hashes are compared: a constraint that is lost costs time, and its own loop has applied it anyway.
bool ConstraintStore::add(Entry entry) {
  constexpr size_t per_entry = sizeof(Entry) + 64;
  if (bytes_ > most_bytes_) return false;
  const auto& [kind, pattern, marked] = entry.constraint.excluded;
  // Renaming would lose track of marked variables.
  uint64_t hash =
      ProgramHash{}(marked == 0 && kind != prune::Kind::redundant_literal && kind != prune::Kind::idle_literal
                        ? canonical(pattern)
                        : pattern);
  hash =
      mix(mix(mix(hash, marked), static_cast<uint64_t>(kind)), static_cast<uint64_t>(entry.constraint.role));
  if (!hashes_.insert(mix(hash, static_cast<uint64_t>(entry.constraint.scope))).second) return false;
  bytes_ += per_entry + pattern.size() * sizeof(Rule);
  entries_.push_back(std::move(entry));
  return true;
}

void ConstraintStore::forget_if(const std::function<bool(const prune::Constraint&)>& is_unwanted) {
  hashes_.clear();
  bytes_ = 0;
  for (Entry& entry : std::exchange(entries_, {})) {
    if (!is_unwanted(entry.constraint)) add(std::move(entry));
  }
}

}  // namespace musper::search
