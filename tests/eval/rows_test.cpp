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

}  // namespace
}  // namespace reference
