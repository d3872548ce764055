#include "eval/rows.hpp"

#include <gtest/gtest.h>

#include <random>

#include "support/product.hpp"

namespace reference {
namespace {

constexpr size_t row_examples = 6;

musper::Bitset examples_passing(musper::eval::Rows rows, const std::vector<size_t>& tests) {
  for (const size_t test : tests) rows.select(musper::eval::Rows(rows), test);
  musper::Bitset examples(row_examples);
  rows.mark_examples(examples);
  return examples;
}

TEST(Rows, TheMaximalOnesCoverWhatAllDo) {
  size_t dropped = 0;
  for (uint32_t seed = 0; seed < seeds(100) && !HasFailure(); ++seed) {
    std::mt19937_64 random(seed);
    const size_t words = 1 + seed % 4;
    musper::eval::Rows all(words);
    for (uint32_t example = 0; example < row_examples; ++example) {
      for (size_t row = random() % 400; row > 0; --row) {
        std::vector<uint64_t> passed(words, UINT64_MAX);
        for (size_t draw = 0; draw < 2 * words; ++draw) passed[draw % words] &= random();
        all.add(example, passed.data());
      }
    }
    std::vector<size_t> wanted(4 + seed % 20);
    musper::eval::TestSet tests(64 * words);
    for (size_t& test : wanted) tests.set(test = random() % tests.size());
    musper::eval::Rows maximal = all;
    maximal.keep_maximal(tests);
    dropped += all.size() - maximal.size();
    for (size_t trial = 0; trial < 20; ++trial) {
      std::shuffle(wanted.begin(), wanted.end(), random);
      const std::vector<size_t> rule(wanted.begin(), wanted.begin() + static_cast<ptrdiff_t>(trial % 5));
      EXPECT_TRUE(examples_passing(maximal, rule) == examples_passing(all, rule)) << "seed " << seed;
    }
  }
  EXPECT_GE(dropped, quota(20'000));
}

/// Few rows over few tests, so that examples often have the same ones.
musper::eval::Rows small_rows(std::mt19937_64& random) {
  musper::eval::Rows rows(1);
  for (uint32_t example = 0; example < row_examples; ++example) {
    for (size_t row = random() % 3; row > 0; --row) {
      const uint64_t passed = random() % 8;
      rows.add(example, &passed);
    }
  }
  return rows;
}

std::vector<size_t> tests_in(unsigned set) {
  std::vector<size_t> tests;
  musper::for_each_bit(set, [&](int test) { tests.push_back(static_cast<size_t>(test)); });
  return tests;
}

TEST(Rows, TwinsAreCoveredAndWeighedWithTheirOriginals) {
  size_t twins = 0;
  for (uint32_t seed = 0; seed < seeds(300) && !HasFailure(); ++seed) {
    std::mt19937_64 random(seed);
    const musper::eval::Rows all = small_rows(random);
    musper::eval::Rows distinct = all;
    distinct.find_twins();
    twins += distinct.twins().size();
    for (unsigned rule = 0; rule < 8; ++rule)
      EXPECT_TRUE(examples_passing(distinct, tests_in(rule)) == examples_passing(all, tests_in(rule)));
    const std::vector<uint32_t> weights{1, 2, 3, 4, 5, 6};
    musper::eval::TestSet expected(64, true);
    musper::eval::TestSet weighty = expected;
    all.keep_weighty(weights, 1 + seed % 15, expected);
    distinct.keep_weighty(distinct.with_twins(weights), 1 + seed % 15, weighty);
    EXPECT_TRUE(weighty == expected) << "seed " << seed;
  }
  EXPECT_GE(twins, quota(30));
}

TEST(Rows, ThoseWithinANegativeOneServeNoConsistentRule) {
  size_t dropped = 0;
  for (uint32_t seed = 0; seed < seeds(300) && !HasFailure(); ++seed) {
    std::mt19937_64 random(seed);
    const musper::eval::Rows all = small_rows(random);
    const musper::eval::Rows negatives = small_rows(random);
    musper::eval::Rows kept = all;
    kept.drop_within(negatives);
    dropped += all.size() - kept.size();
    for (unsigned rule = 0; rule < 8; ++rule) {
      if (!examples_passing(negatives, tests_in(rule)).none()) continue;
      EXPECT_TRUE(examples_passing(kept, tests_in(rule)) == examples_passing(all, tests_in(rule)));
    }
  }
  EXPECT_GE(dropped, quota(300));
}

TEST(Rows, EachOfManyWideNegativeOnesIsComparedWith) {
  constexpr uint32_t count = 700;
  // Row n passes one test of each word, and no other row passes both.
  const auto add = [](musper::eval::Rows& rows, uint32_t number) {
    const std::array passed{uint64_t{1} << (number % 64), uint64_t{1} << (number / 64)};
    rows.add(number, passed.data());
  };
  musper::eval::Rows kept(2);
  musper::eval::Rows negatives(2);
  for (uint32_t number = 0; number < count; ++number) {
    add(kept, number);
    if (number % 7 != 0) add(negatives, number);
  }
  kept.drop_within(negatives);
  ASSERT_EQ(kept.size(), count / 7);
  for (size_t row = 0; row < kept.size(); ++row) EXPECT_EQ(kept.example(row), 7 * row);
}

}  // namespace
}  // namespace reference
