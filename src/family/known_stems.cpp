#include "family/known_stems.hpp"

#include <algorithm>
#include <cassert>
#include <mutex>
#include <utility>

#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::family {

uint32_t KnownStems::find(const Rule& stem) const {
  return numbers_.find(ProgramHash{}(stem), [&](uint32_t number) { return entries_[number].stem == stem; });
}

Rank KnownStems::append(Rule stem, double solutions) {
  const Rank rank{solutions, entries_.size()};
  const std::lock_guard lock(access_);
  numbers_.insert(ProgramHash{}(stem), static_cast<uint32_t>(rank.number));
  entries_.push_back({std::move(stem), rank});
  return rank;
}

void KnownStems::set_list(uint32_t stem, List list) {
  const std::lock_guard lock(access_);
  Entry& entry = entries_[stem];
  surviving_tests_ += list.tests.size() - entry.before.tests.size();
  listed_.resize(list.number, stem);
  entry.before = std::exchange(entry.latest, std::move(list));
}

std::optional<Rank> KnownStems::add(const Rule& stem, double solutions) {
  Rule key = canonical(stem);
  if (find(key) != IdTable::none) return std::nullopt;
  return append(std::move(key), solutions);
}

void KnownStems::add(const Survivors& survivors) {
  const Renaming renaming = canonical_renaming(survivors.stem);
  const uint32_t number = find(survivors.stem.renamed(renaming));
  if (number == IdTable::none) return;
  const Body tests = Rule{survivors.stem.head, survivors.tests}.renamed(renaming).body;
  const List& latest = entries_[number].latest;
  if (latest.number == 0 || !std::ranges::equal(tests, latest.tests))
    set_list(number, {listed_.size() + 1, {tests.begin(), tests.end()}});
}

void KnownStems::add(News&& news) {
  for (auto& [stem, solutions] : news.stems) append(std::move(stem), solutions);
  for (auto& [stem, list] : news.lists) set_list(stem, std::move(list));
}

KnownStems::News KnownStems::since(Version earlier) const {
  News news;
  for (size_t at = earlier.stems; at < entries_.size(); ++at)
    news.stems.emplace_back(entries_[at].stem, entries_[at].rank.solutions);
  for (size_t at = earlier.lists; at < listed_.size(); ++at) {
    if (const List& list = entries_[listed_[at]].latest; list.number == at + 1)
      news.lists.emplace_back(listed_[at], list);
  }
  return news;
}

bool KnownStems::contains(const Rule& stem) const { return find(canonical(stem)) != IdTable::none; }

size_t KnownStems::bytes() const {
  constexpr size_t per_entry = sizeof(Entry) + 64;
  return entries_.size() * per_entry + surviving_tests_ * sizeof(Literal);
}

const KnownStems::Entry* KnownStems::View::find(const Rule& stem) const {
  const uint32_t number = stems_->find(stem);
  return number == IdTable::none || number >= version_.stems ? nullptr : &stems_->entries_[number];
}

const std::vector<Literal>* KnownStems::View::survivors_of(const Rule& stem) const {
  const Entry* const entry = find(stem);
  if (entry == nullptr) return nullptr;
  const List& list = entry->latest.number <= version_.lists ? entry->latest : entry->before;
  assert(list.number <= version_.lists && "a stem gets at most one list while a view is in use");
  return list.number == 0 ? nullptr : &list.tests;
}

// A shorter stem that is known has already learned from those within it.
void KnownStems::View::drop_failed(const Rule& stem, std::span<const Literal> tests,
                                   eval::TestSet& open) const {
  if (size() == 0) return;
  const std::shared_lock lock(stems_->access_);
  std::vector<Rule> parts{stem};
  for (size_t next = 0; next < parts.size(); ++next) {
    for (size_t at = 0; at < parts[next].body.size(); ++at) {
      if (parts[next].own_variables(at) == 0) continue;
      Rule part = parts[next].without(at);
      const Renaming renaming = canonical_renaming(part);
      const std::vector<Literal>* const known = survivors_of(part.renamed(renaming));
      if (known == nullptr) {
        if (parts.size() < tuning::stem_parts && std::ranges::count(parts, part) == 0)
          parts.push_back(std::move(part));
        continue;
      }
      const VarSet vars = part.vars();
      eval::TestSet(open).for_each([&](size_t test) {
        if (is_subset(tests[test].vars(), vars) &&
            !std::ranges::binary_search(*known, tests[test].renamed(renaming)))
          open.reset(test);
      });
    }
  }
}

/// Whether leaving out some literals from `first` on, but not the last one, gives a stem of lower rank with
/// all the rule's variables.
bool KnownStems::View::has_lower_stem(const Rule& rule, size_t first, Rank rank) const {
  for (size_t at = first; at + 1 < rule.body.size(); ++at) {
    if (rule.own_variables(at) != 0) continue;
    const Rule part = rule.without(at);
    if (!part.connected()) continue;
    const Entry* const known = find(canonical(part));
    if ((known != nullptr && known->rank < rank) || has_lower_stem(part, at, rank)) return true;
  }
  return false;
}

void KnownStems::View::drop_shared(const Rule& stem, Rank rank, std::span<const Literal> tests,
                                   eval::TestSet& open) const {
  if (size() == 0) return;
  const std::shared_lock lock(stems_->access_);
  Rule rule = stem;
  rule.body.emplace_back();
  eval::TestSet(open).for_each([&](size_t test) {
    rule.body.back() = tests[test];
    // Only a test that links two variables can take the place of one of the stem's literals.
    if (tests[test].arity() > 1 && !is_subset(tests[test].vars(), stem.head.vars()) &&
        has_lower_stem(rule, 0, rank))
      open.reset(test);
  });
}

}  // namespace musper::family
