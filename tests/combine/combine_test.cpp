#include <gtest/gtest.h>

#include <random>

#include "combine/core_bound.hpp"
#include "combine/cover_formula.hpp"
#include "combine/dual_bound.hpp"

namespace musper::combine {
namespace {

constexpr size_t examples = 24;

std::vector<Candidate> random_rules(std::mt19937& random, size_t count, bool noisy) {
  std::vector<Candidate> rules;
  while (rules.size() < count) {
    Bitset positives(examples);
    Bitset negatives(examples);
    for (size_t example = 0; example < examples; ++example) {
      if (random() % 3 == 0) positives.set(example);
      if (noisy && random() % 12 == 0) negatives.set(example);
    }
    rules.emplace_back(Program{Rule{Literal::head(0, 1), Body(1 + random() % 4)}}, positives, negatives);
  }
  return rules;
}

Candidate united(const std::vector<Candidate>& rules, const Selection& selection) {
  Candidate all({}, Bitset(examples), Bitset(examples));
  for (const size_t at : selection) {
    all.program.push_back(rules[at].program[0]);
    all = {all.program, all.positives | rules[at].positives, all.negatives | rules[at].negatives};
  }
  return all;
}

template <class Visit>
void for_each_selection(size_t rules, Visit visit) {
  for (uint64_t chosen = 0; chosen < uint64_t{1} << rules; ++chosen) {
    Selection selection;
    for_each_bit(chosen, [&](int at) { selection.push_back(static_cast<size_t>(at)); });
    visit(selection);
  }
}

/// The best union, and how many selections are as good.
std::pair<Candidate, size_t> try_all(const std::vector<Candidate>& rules, Objective objective,
                                     int max_size = INT32_MAX) {
  std::pair<Candidate, size_t> best{united(rules, {}), 0};
  for_each_selection(rules.size(), [&](const Selection& selection) {
    const Candidate candidate = united(rules, selection);
    if (candidate.size > max_size) return;
    if (objective.compare(candidate, best.first) < 0) best = {candidate, 0};
    best.second += objective.compare(candidate, best.first) == 0 ? 1 : 0;
  });
  return best;
}

TEST(Combine, BothSolversFindEveryBestUnion) {
  for (uint32_t seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const Objective objective{seed % 2 == 1};
    const std::vector<Candidate> rules = random_rules(random, 11, objective.noisy);
    const auto [best, count] = try_all(rules, objective);
    std::vector<std::vector<Selection>> answers{
        CoverProblem{rules, objective}.solve(united(rules, {}), 1000, cadical_solver(), {})};
    if (!objective.noisy) answers.push_back(smallest_covers(rules, {INT32_MAX, UINT64_MAX, 1000}, {}));
    for (const std::vector<Selection>& selections : answers) {
      EXPECT_EQ(selections.size(), count) << seed;
      for (const Selection& selection : selections)
        EXPECT_EQ(objective.compare(united(rules, selection), best), 0) << seed;
    }
  }
}

TEST(Combine, TheSizeLimitHoldsWhereItBinds) {
  for (uint32_t seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    const Objective objective{true};
    const std::vector<Candidate> rules = random_rules(random, 9, true);
    const int most = try_all(rules, objective).first.size - 1;
    const Candidate best = try_all(rules, objective, most).first;
    const std::vector<Selection> found =
        CoverProblem{rules, objective, most}.solve(united(rules, {}), 1, cadical_solver(), {});
    const Candidate answer = united(rules, found.empty() ? Selection() : found[0]);
    EXPECT_EQ(objective.compare(answer, best), 0) << seed;
    EXPECT_LE(answer.size, most) << seed;
  }
}

TEST(Combine, TheCoreBoundLeavesTheRulesOfEveryWantedUnion) {
  size_t left_out = 0;
  int proved = 0;
  for (uint32_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    Objective objective{true, seed % 5 == 0};
    if (seed % 3 == 0) objective = {true, false, 3, 2, 3};
    if (seed % 7 == 0) objective = {true, false, 4, 4, 1};
    const std::vector<Candidate> rules = random_rules(random, 9, true);
    const Candidate best = seed % 2 == 0 ? try_all(rules, objective).first : united(rules, {0, 1});
    Bitset counted(examples, true);
    if (seed % 4 < 2) counted.reset(random() % examples);
    const CoreBound bound = CoreBound::find(rules, objective, best, counted, {});
    for_each_selection(rules.size(), [&](const Selection& selection) {
      const Candidate all = united(rules, selection);
      const int tp = static_cast<int>(examples) - counted.count_outside(all.positives);
      if (objective.saving(tp, all.fp, all.size) + objective.margin() <= objective.saving(best)) return;
      EXPECT_FALSE(bound.proved) << seed;
      for (const size_t at : selection)
        EXPECT_EQ(std::ranges::count(bound.rules_left, &rules[at]), 1) << seed;
    });
    left_out += bound.proved ? 0 : rules.size() - bound.rules_left.size();
    proved += bound.proved ? 1 : 0;
  }
  EXPECT_GT(left_out, 100);
  EXPECT_GT(proved, 30);
}

TEST(Combine, NewRulesImproveACoverOnlyIfOneIsABargain) {
  int improved = 0;
  for (uint32_t seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    std::vector<Candidate> rules = random_rules(random, 9, false);
    const Candidate before = united(rules, smallest_covers(rules, {}, {})[0]);
    const std::optional<DualBound> duals = DualBound::find(rules, before.size, {});
    if (!duals) continue;
    bool violated = false;
    for (const Candidate& rule : random_rules(random, 2, false)) {
      violated = violated || duals->is_violated_by(rule.positives, rule.size);
      rules.push_back(rule);
    }
    if (united(rules, smallest_covers(rules, {}, {})[0]).size >= before.size) continue;
    EXPECT_TRUE(violated) << seed;
    ++improved;
  }
  EXPECT_GT(improved, 30);
}

}  // namespace
}  // namespace musper::combine
