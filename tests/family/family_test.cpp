#include "family/family.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>
#include <set>
#include <unordered_set>

#include "api/task_parts.hpp"
#include "support/inner_search.hpp"

namespace musper::family {
namespace {

/// Each of 32 properties holds of most examples, whatever their label, so no rule replaces another.
Task pure_noise() {
  std::mt19937 random(1);
  std::string facts;
  std::string examples;
  std::string bias = "head_pred(f,1). max_vars(1). max_body(5).";
  for (int example = 0; example < 800; ++example)
    examples += fmt::format("{}(f({})).\n", example % 2 == 0 ? "pos" : "neg", example);
  for (int property = 0; property < 32; ++property) {
    bias += fmt::format(" body_pred(p{},1).", property);
    for (int example = 0; example < 800; ++example)
      facts += random() % 5 == 0 ? "" : fmt::format("p{}({}).\n", property, example);
  }
  return Task::from_text(facts, examples, bias);
}

TEST(Families, ManyCandidatesComeInPortionsAndNoneIsLost) {
  const Task task = pure_noise();
  const eval::Problem& problem = task.parts().problems[0];
  LearnOptions options;
  options.noisy = true;
  reference::FirstRound round(problem, options, {problem.space.rule_shape(5), prune::Role::disjunct, 6});
  std::unordered_set<uint64_t> rules;
  std::vector<Family> due{{{problem.space.head(), {}}, {}}};
  for (size_t at = 0; at < due.size(); ++at) {
    Findings findings;
    settle(round.context(), {}, due[at], findings);
    EXPECT_LT(combine::bytes_of(findings.candidates), problem.memory.family + megabytes(1));
    for (const combine::Candidate& rule : findings.candidates) rules.insert(ProgramHash{}(rule.program));
    std::ranges::move(findings.opened, std::back_inserter(due));
  }
  EXPECT_GT(due.size(), 1U);
  EXPECT_EQ(rules.size(), 32U * 31 * 30 * 29 * 28 / 120);
}

constexpr Var a = 0;
constexpr Var b = 1;
constexpr Var c = 2;

Literal literal(PredicateId predicate, std::initializer_list<Var> args) { return {predicate, args}; }
Literal piece(Var of, Var part) { return literal(0, {of, part}); }
Literal contact(Var one, Var other) { return literal(1, {one, other}); }
Literal red(Var part) { return literal(2, {part}); }
Literal big(Var part) { return literal(3, {part}); }
Rule rule(const Body& body) { return {Literal::head(4, 1), body}; }

Body still_open(const Body& tests, const eval::TestSet& open) {
  Body kept;
  open.for_each([&](size_t test) { kept.push_back(tests[test]); });
  return kept;
}

TEST(KnownStems, ATestThatFailsWithAShorterStemIsDroppedUnderEachRenaming) {
  const auto known = std::make_shared<KnownStems>();
  known->add(rule({piece(a, b)}), 5);
  known->add({rule({piece(a, b)}), {big(b)}});
  const Body tests{red(b), red(c), big(b), big(c), contact(b, c)};
  eval::TestSet open(tests.size(), true);
  KnownStems::View(known).drop_failed(rule({piece(a, b), piece(a, c)}), {tests.data(), tests.size()}, open);
  EXPECT_EQ(still_open(tests, open), (Body{big(b), big(c), contact(b, c)}));
}

TEST(KnownStems, AViewStaysAsItWasAndACopyCanFollow) {
  const Rule stem = rule({piece(a, b)});
  const auto known = std::make_shared<KnownStems>();
  const auto copy = std::make_shared<KnownStems>();
  const auto left_open = [&](const KnownStems::View& view) {
    const Body tests{big(b), big(c)};
    eval::TestSet open(tests.size(), true);
    view.drop_failed(rule({piece(a, b), piece(a, c)}), {tests.data(), tests.size()}, open);
    return open.count();
  };
  known->add(stem, 5);
  known->add({stem, {big(b)}});
  copy->add(known->since({}));
  const KnownStems::Version sent = known->version();
  const KnownStems::View before(known);
  const KnownStems::View copy_before(copy);
  known->add({stem, {}});
  copy->add(known->since(sent));
  EXPECT_EQ(left_open(before), 2);
  EXPECT_EQ(left_open(copy_before), 2);
  EXPECT_EQ(left_open(KnownStems::View(known)), 0);
  EXPECT_EQ(left_open(KnownStems::View(copy)), 0);
}

TEST(KnownStems, OfTwoFamiliesTheCheaperKeepsTheRulesThatTheyShare) {
  const Rule touching = rule({piece(a, b), contact(b, c)});
  const Rule two_pieces = rule({piece(a, b), piece(a, c)});
  const auto known = std::make_shared<KnownStems>();
  const Rank dearer = known->add(two_pieces, 25).value();
  const Rank cheaper = known->add(touching, 10).value();
  EXPECT_FALSE(known->add(rule({piece(a, c), contact(c, b)}), 10));
  const auto kept = [&](const Rule& stem, Rank rank, const Body& tests) {
    eval::TestSet open(tests.size(), true);
    KnownStems::View(known).drop_shared(stem, rank, {tests.data(), tests.size()}, open);
    return still_open(tests, open);
  };
  EXPECT_EQ(kept(touching, cheaper, {red(c), piece(a, c)}), (Body{red(c), piece(a, c)}));
  EXPECT_EQ(kept(two_pieces, dearer, {red(c), contact(b, c), contact(c, b)}), Body{red(c)});
}

TEST(Automorphisms, AreTheRenamingsThatLeaveARuleAsItIs) {
  const Rule three_pieces = rule({piece(a, b), piece(a, c), piece(a, 3)});
  const std::vector<Renaming> all = automorphisms(three_pieces, 100);
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), 5U);
  for (const Renaming& renaming : all) EXPECT_EQ(three_pieces.renamed(renaming), three_pieces);
  EXPECT_EQ(automorphisms(three_pieces, 2).size(), 2U);
  EXPECT_TRUE(automorphisms(rule({piece(a, b), piece(a, c), contact(b, c)}), 100).empty());
}

}  // namespace
}  // namespace musper::family
