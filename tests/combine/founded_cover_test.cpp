#include "combine/founded_cover.hpp"

#include <gtest/gtest.h>

#include <random>

namespace musper::combine {
namespace {

constexpr uint32_t atoms = 7;

GroundRule random_ground_rule(std::mt19937& random) {
  GroundRule rule{2 + static_cast<int>(random() % 3), random() % 3};
  for (uint32_t atom = 0; atom < atoms; ++atom) {
    // Recursive rules conclude far more, so the smallest cover is seldom founded.
    for (size_t instance = 0; instance < 1 + rule.calls; ++instance) {
      if (random() % (rule.calls == 0 ? 5 : 3) != 0) continue;
      rule.conclusions.push_back(atom);
      for (size_t call = 0; call < rule.calls; ++call) rule.premises.push_back(random() % atoms);
    }
  }
  return rule;
}

/// Of the rules in `chosen`, if they derive every atom.
std::optional<int> size_if_founded(const std::vector<GroundRule>& rules, uint32_t chosen) {
  uint32_t derived = 0;
  int size = 0;
  for (uint32_t round = 0; round < atoms; ++round) {
    size = 0;
    for_each_bit(chosen, [&](int number) {
      const GroundRule& rule = rules[static_cast<size_t>(number)];
      size += rule.size;
      for (size_t at = 0; at < rule.instances(); ++at) {
        if (std::ranges::all_of(rule.premises_of(at),
                                [&](uint32_t atom) { return (derived >> atom & 1U) != 0; }))
          derived |= 1U << rule.conclusions[at];
      }
    });
  }
  return derived + 1 == 1U << atoms ? std::optional(size) : std::nullopt;
}

TEST(FoundedCover, IsTheSmallestSetOfRulesThatDerivesEveryAtom) {
  int circular = 0;
  for (uint32_t seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    std::vector<GroundRule> rules;
    FoundedCover cover(atoms);
    // What it has learned from the first rules must hold with the later ones too.
    for (const size_t count : {5, 9}) {
      while (rules.size() < count) cover.add(rules.emplace_back(random_ground_rule(random)));
      int least = 100;
      for (uint32_t chosen = 0; chosen < 1U << count; ++chosen)
        least = std::min(least, size_if_founded(rules, chosen).value_or(100));
      const CoverAttempt attempt = cover.smallest(99, UINT64_MAX, {});
      uint32_t chosen = 0;
      for (const size_t rule : attempt.cover.value_or(Selection())) chosen |= 1U << rule;
      EXPECT_TRUE(attempt.exact);
      EXPECT_EQ(attempt.cover.has_value(), least < 100) << "seed " << seed;
      EXPECT_EQ(size_if_founded(rules, chosen).value_or(100), least) << "seed " << seed;
      EXPECT_FALSE(cover.smallest(least - 1, UINT64_MAX, {}).cover) << "seed " << seed;
      circular += least < 100 && smallest_cover(cover.conclusions(), {.size = least - 1}, {}).cover ? 1 : 0;
    }
  }
  EXPECT_GE(circular, 100);
}

TEST(FoundedCover, ClaimsNothingOnceItsStepsRunOut) {
  FoundedCover cover(2);
  cover.add({2, 1, {0, 1}, {1, 0}});
  cover.add({3, 0, {0}});
  const CoverAttempt hurried = cover.smallest(10, 1, {});
  EXPECT_FALSE(hurried.exact);
  EXPECT_FALSE(hurried.cover);
  EXPECT_EQ(cover.smallest(10, UINT64_MAX, {}).cover, Selection({0, 1}));
}

}  // namespace
}  // namespace musper::combine
