#include "family/known_stems.hpp"

#include <algorithm>

#include "logic/canonical.hpp"

namespace musper::family {

Rank KnownStems::add(const Rule& stem, double solutions) {
  return ranks_.try_emplace(canonical(stem), Rank{solutions, ranks_.size()}).first->second;
}

void KnownStems::add(const Survivors& survivors) {
  const Renaming renaming = canonical_renaming(survivors.stem);
  const Body tests = Rule{survivors.stem.head, survivors.tests}.renamed(renaming).body;
  std::vector<Literal>& kept = survivors_[survivors.stem.renamed(renaming)];
  surviving_tests_ = surviving_tests_ - kept.size() + tests.size();
  kept = std::vector(tests.begin(), tests.end());
}

bool KnownStems::contains(const Rule& stem) const { return ranks_.contains(canonical(stem)); }

size_t KnownStems::bytes() const {
  constexpr size_t per_entry = sizeof(Rule) + 64;
  return (ranks_.size() + survivors_.size()) * per_entry + surviving_tests_ * sizeof(Literal);
}

// A shorter stem that is known has already learned from those within it.
void KnownStems::drop_failed(const Rule& stem, std::span<const Literal> tests, eval::TestSet& open) const {
  constexpr size_t most_parts = 16;
  std::vector<Rule> parts{stem};
  for (size_t next = 0; next < parts.size(); ++next) {
    for (size_t at = 0; at < parts[next].body.size(); ++at) {
      if (parts[next].own_variables(at) == 0) continue;
      Rule part = parts[next].without(at);
      const Renaming renaming = canonical_renaming(part);
      const auto known = survivors_.find(part.renamed(renaming));
      if (known == survivors_.end()) {
        if (parts.size() < most_parts && std::ranges::count(parts, part) == 0)
          parts.push_back(std::move(part));
        continue;
      }
      const VarSet vars = part.vars();
      eval::TestSet(open).for_each([&](size_t test) {
        if (is_subset(tests[test].vars(), vars) &&
            !std::ranges::binary_search(known->second, tests[test].renamed(renaming)))
          open.reset(test);
      });
    }
  }
}

/// Whether leaving out some literals from `first` on, but not the last one, gives such a stem with all the
/// rule's variables.
bool KnownStems::holds_earlier(const Rule& rule, size_t first, Rank rank) const {
  for (size_t at = first; at + 1 < rule.body.size(); ++at) {
    if (rule.own_variables(at) != 0) continue;
    const Rule part = rule.without(at);
    if (!part.connected()) continue;
    const auto known = ranks_.find(canonical(part));
    if ((known != ranks_.end() && known->second < rank) || holds_earlier(part, at, rank)) return true;
  }
  return false;
}

void KnownStems::drop_shared(const Rule& stem, Rank rank, std::span<const Literal> tests,
                             eval::TestSet& open) const {
  Rule rule = stem;
  rule.body.emplace_back();
  eval::TestSet(open).for_each([&](size_t test) {
    rule.body.back() = tests[test];
    if (!is_subset(tests[test].vars(), stem.head.vars()) && holds_earlier(rule, 0, rank)) open.reset(test);
  });
}

}  // namespace musper::family
