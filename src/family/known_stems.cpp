#include "family/known_stems.hpp"

#include <algorithm>

#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::family {

uint32_t KnownStems::find(const Rule& stem) const {
  return numbers_.find(ProgramHash{}(stem), [&](uint32_t number) { return entries_[number].stem == stem; });
}

std::optional<Rank> KnownStems::add(const Rule& stem, double solutions) {
  Rule key = canonical(stem);
  if (find(key) != IdTable::none) return std::nullopt;
  const Rank rank{solutions, entries_.size()};
  numbers_.insert(ProgramHash{}(key), static_cast<uint32_t>(rank.number));
  entries_.push_back({std::move(key), rank});
  return rank;
}

void KnownStems::add(const Survivors& survivors) {
  const Renaming renaming = canonical_renaming(survivors.stem);
  const uint32_t number = find(survivors.stem.renamed(renaming));
  if (number == IdTable::none) return;
  const Body tests = Rule{survivors.stem.head, survivors.tests}.renamed(renaming).body;
  if (const auto& earlier = entries_[number].survivors) surviving_tests_ -= earlier->size();
  entries_[number].survivors.emplace(tests.begin(), tests.end());
  surviving_tests_ += tests.size();
}

bool KnownStems::contains(const Rule& stem) const { return find(canonical(stem)) != IdTable::none; }

size_t KnownStems::bytes() const {
  constexpr size_t per_entry = sizeof(Entry) + 64;
  return entries_.size() * per_entry + surviving_tests_ * sizeof(Literal);
}

// A shorter stem that is known has already learned from those within it.
void KnownStems::drop_failed(const Rule& stem, std::span<const Literal> tests, eval::TestSet& open) const {
  std::vector<Rule> parts{stem};
  for (size_t next = 0; next < parts.size(); ++next) {
    for (size_t at = 0; at < parts[next].body.size(); ++at) {
      if (parts[next].own_variables(at) == 0) continue;
      Rule part = parts[next].without(at);
      const Renaming renaming = canonical_renaming(part);
      const uint32_t number = find(part.renamed(renaming));
      const auto* const known = number == IdTable::none ? nullptr : &entries_[number].survivors;
      if (known == nullptr || !*known) {
        if (parts.size() < tuning::stem_parts && std::ranges::count(parts, part) == 0)
          parts.push_back(std::move(part));
        continue;
      }
      const VarSet vars = part.vars();
      eval::TestSet(open).for_each([&](size_t test) {
        if (is_subset(tests[test].vars(), vars) &&
            !std::ranges::binary_search(**known, tests[test].renamed(renaming)))
          open.reset(test);
      });
    }
  }
}

/// Whether leaving out some literals from `first` on, but not the last one, gives a stem of lower rank with
/// all the rule's variables.
bool KnownStems::has_lower_stem(const Rule& rule, size_t first, Rank rank) const {
  for (size_t at = first; at + 1 < rule.body.size(); ++at) {
    if (rule.own_variables(at) != 0) continue;
    const Rule part = rule.without(at);
    if (!part.connected()) continue;
    const uint32_t number = find(canonical(part));
    if ((number != IdTable::none && entries_[number].rank < rank) || has_lower_stem(part, at, rank))
      return true;
  }
  return false;
}

void KnownStems::drop_shared(const Rule& stem, Rank rank, std::span<const Literal> tests,
                             eval::TestSet& open) const {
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
