#include "search/constraint_store.hpp"
#include <utility>

namespace musper::search {
namespace {

size_t bytes_of(const prune::Constraint& constraint) {
  constexpr size_t per_entry = sizeof(ConstraintStore::Entry) + 64;
  const Program& pattern = constraint.excluded.pattern;
  const size_t on_the_heap =
      constraint.excluded.kind == prune::Kind::within ? static_cast<size_t>(size_of(pattern)) : 0;
  return per_entry + pattern.size() * sizeof(Rule) + on_the_heap * sizeof(Literal);
}

}  // namespace

uint64_t ConstraintStore::hash_of(const prune::Constraint& constraint) {
  const auto& [kind, pattern, marked] = constraint.excluded;
  // Renaming would lose track of marked variables, and `within` holds only as it is named.
  const bool marks_no_variables = kind == prune::Kind::no_last_step || kind == prune::Kind::program_family;
  const bool may_rename =
      marks_no_variables || (marked == 0 && kind != prune::Kind::redundant_literal &&
                             kind != prune::Kind::idle_literal && kind != prune::Kind::unpaid_literal &&
                             kind != prune::Kind::implied_literal && kind != prune::Kind::within);
  const uint64_t hash =
      mix(mix(ProgramHash{}(may_rename ? canonical(pattern) : pattern), marked), static_cast<uint64_t>(kind));
  return mix(mix(hash, static_cast<uint64_t>(constraint.role)), static_cast<uint64_t>(constraint.scope));
}

// Only hashes are compared: a constraint that is lost costs time, and its own loop has applied it anyway.
bool ConstraintStore::add(const Entry& entry) {
  if (bytes_ > most_bytes_) return !hashes_.contains(entry.hash);
  if (!hashes_.insert(entry.hash).second) return false;
  bytes_ += bytes_of(entry.constraint);
  entries_->push_back(entry);
  return true;
}

void ConstraintStore::forget_if(const std::function<bool(const prune::Constraint&)>& is_unwanted) {
  const std::shared_ptr<Entries> all = std::exchange(entries_, std::make_shared<Entries>());
  for (const Entry& entry : *all) {
    if (is_unwanted(entry.constraint)) {
      hashes_.erase(entry.hash);
      bytes_ -= bytes_of(entry.constraint);
    } else {
      entries_->push_back(entry);
    }
  }
}

}  // namespace musper::search
