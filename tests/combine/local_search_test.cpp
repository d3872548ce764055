#include "combine/local_search.hpp"

#include <gtest/gtest.h>

#include "combine/pool.hpp"

namespace musper::combine {
namespace {

constexpr size_t side = 12;
constexpr Objective by_errors{.noisy = true};

/// The positives form a square grid. This rule covers `count` of them, `stride` apart.
Candidate line_of(size_t first, size_t stride, size_t count, size_t size) {
  Bitset positives(side * side);
  for (size_t step = 0; step < count; ++step) positives.set(first + step * stride);
  return {Program{Rule{Literal::head(0, 1), Body(size - 1)}}, positives, Bitset()};
}

// The columns are shorter rules than the rows, but no column pays until most of the rows have gone.
TEST(LocalSearch, FindsABetterUnionThatSharesNoRuleWithTheBest) {
  for (uint32_t seed = 0; seed < 10; ++seed) {
    LocalSearch search({{}, Bitset(side * side), Bitset()}, by_errors, INT32_MAX, seed);
    Pool pool(by_errors);
    for (size_t row = 0; row < side; ++row) pool.add(line_of(row * side, 1, side, 10));
    search.improve(pool.strongest(2 * side), 0, {});
    EXPECT_EQ(search.best().size, 10 * side);
    for (size_t column = 0; column < side; ++column) pool.add(line_of(column, side, side, 9));
    search.improve(pool.strongest(2 * side), 80, {});
    EXPECT_EQ(search.best().size, 9 * side) << seed;
    EXPECT_EQ(search.best().tp, side * side) << seed;
  }
}

TEST(LocalSearch, TheShortlistHasAWeakRuleThatAddsToTheBest) {
  Pool pool(by_errors);
  for (size_t count = 50; count < 60; ++count) pool.add(line_of(0, 1, count, 2));
  pool.add(line_of(100, 1, 5, 2));
  const std::vector<const Candidate*> shortlist = pool.shortlist(2, line_of(0, 1, 59, 2));
  ASSERT_EQ(shortlist.size(), 2);
  EXPECT_EQ(shortlist[0]->tp, 59);
  EXPECT_EQ(shortlist[1]->tp, 5);
}

}  // namespace
}  // namespace musper::combine
