// Pools that are too large to be gone through for each new rule.
#include "combine/pool.hpp"

#include <gtest/gtest.h>

#include <random>

#include "combine/combiner.hpp"
#include "combine/greedy_union.hpp"

namespace musper::combine {
namespace {

Candidate rule_for(PredicateId number, int size, Bitset positives) {
  const Literal literal = Literal::head(number + 1, 1);
  return {{Rule{Literal::head(0, 1), Body(static_cast<size_t>(size - 1), literal)}},
          std::move(positives),
          Bitset(1)};
}

std::vector<Candidate> sparse_rules(size_t count, size_t size) {
  std::mt19937 random(1);
  std::vector<Candidate> rules;
  for (PredicateId number = 0; number < count; ++number) {
    Bitset positives(size);
    for (auto left = 1 + random() % 5; left > 0; --left) positives.set(random() % size);
    rules.push_back(rule_for(number, 2 + static_cast<int>(random() % 3), positives));
  }
  return rules;
}

TEST(LargePools, KeepARuleJustIfNoMemberReplacesIt) {
  const Objective objective;
  const std::vector<Candidate> rules = sparse_rules(6000, 150);
  Pool pool(objective);
  const auto is_replaced = [&](const Candidate& rule) {
    return std::ranges::any_of(pool.members(),
                               [&](const Candidate& member) { return objective.replaces(member, rule); });
  };
  std::shared_ptr<const CoverIndex> last;
  for (const Candidate& rule : rules) {
    const bool replaced = is_replaced(rule);
    ASSERT_TRUE(!pool.is_large() || replaced || !pool.index()->covers(rule.positives, rule.size));
    // An index that has just been made lacks no member, so it is exact.
    if (pool.is_large() && std::exchange(last, pool.index()) != pool.index()) {
      for (const Candidate& any : rules) ASSERT_EQ(last->covers(any.positives, any.size), is_replaced(any));
    }
    ASSERT_EQ(pool.add(rule), !replaced);
  }
  EXPECT_TRUE(pool.is_large());
  const std::shared_ptr<const CoverIndex> index = pool.index();
  EXPECT_GT(index->sizes.size(), pool.members().size() * 9 / 10);
  for (const Candidate& member : std::span(pool.members()).first(pool.members().size() * 9 / 10))
    ASSERT_TRUE(index->covers(member.positives, member.size));
  EXPECT_TRUE(std::ranges::all_of(rules, is_replaced));
}

TEST(LargePools, AGreedyUnionCoversAllThatTheyDoAndHasNoRuleToSpare) {
  const std::vector<Candidate> rules = sparse_rules(3000, 2000);
  const Candidate empty({}, Bitset(2000), Bitset(1));
  Bitset coverable = empty.positives;
  for (const Candidate& rule : rules) coverable |= rule.positives;
  const std::stop_source stopped;
  stopped.request_stop();
  for (const std::stop_token& stop : {std::stop_token(), stopped.get_token()}) {
    const std::vector<const Candidate*> chosen = greedy_union(rules, empty, {}, INT32_MAX, stop);
    std::vector<int> times(coverable.size());
    for (const Candidate* rule : chosen) rule->positives.for_each([&](size_t example) { ++times[example]; });
    EXPECT_EQ(std::ssize(times) - std::ranges::count(times, 0), coverable.count());
    for (const Candidate* rule : chosen) {
      bool needed = false;
      rule->positives.for_each([&](size_t example) { needed = needed || times[example] == 1; });
      ASSERT_TRUE(needed);
    }
  }
}

TEST(LargePools, RulesThatComeAfterAStopAreInTheAnswer) {
  constexpr size_t count = 5000;
  const std::stop_source stopped;
  stopped.request_stop();
  LearnOptions options;
  options.stop = stopped.get_token();
  Space space;
  space.max_literals = INT32_MAX;
  Combiner combiner(space, {{}, Bitset(count), Bitset(1)}, options, {});
  for (PredicateId number = 0; number < count; ++number) {
    Bitset positives(count);
    positives.set(number);
    combiner.add(rule_for(number, 2, positives));
  }
  combiner.salvage(options.stop);
  EXPECT_EQ(combiner.best().tp, count);
}

}  // namespace
}  // namespace musper::combine
