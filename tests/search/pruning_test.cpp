#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <random>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "musper/musper.hpp"
#include "prune/rules.hpp"
#include "search/search.hpp"
#include "support/inner_search.hpp"
#include "support/product.hpp"

// Pruning that only procedures, long lists or large tables bring into play, which the exhaustive learner's
// tasks lack. Here the reference is the search without that pruning.
namespace musper {
namespace {

Score learned(const Task& task, const char* pruning, bool noisy) {
  LearnOptions options;
  options.pruning = Pruning::parse(pruning);
  options.noisy = noisy;
  options.anytime = false;
  const Result result = learn(task, options);
  EXPECT_LE(result.status, Status::incomplete);
  return result.score;
}

/// The label is whether some item passes a test, which may be the one with a cut. That hides an answer for
/// the items above `cut`.
Task list_task(std::mt19937& random, bool noisy, int cut) {
  const uint32_t kind = random() % 3;
  std::string examples;
  for (int example = 0; example < 30; ++example) {
    std::vector<uint32_t> list(1 + random() % 4);
    for (uint32_t& item : list) item = random() % 12;
    const auto passes = [&](uint32_t item) {
      return kind == 0 ? item > 8 : kind == 1 ? item == 0 : item / 2 > 3;
    };
    const bool positive = std::ranges::any_of(list, passes) != (noisy && example < 2);
    examples += fmt::format("{}(f([{}])).\n", positive ? "pos" : "neg", fmt::join(list, ","));
  }
  TaskOptions options;
  options.max_literals = 8;
  return Task::from_text(
      fmt::format("head([H|_],H). tail([_|T],T). zero(0). big(N):- N > 8. "
                  "half(0,0):- !. half(N,9):- N > {}, !. half(N,M):- M is N // 2.",
                  cut),
      examples,
      "head_pred(f,1). enable_recursion. max_vars(4). max_body(4). type(f,(list,)). direction(f,(in,))."
      "body_pred(head,2). type(head,(list,int)). direction(head,(in,out))."
      "body_pred(tail,2). type(tail,(list,list)). direction(tail,(in,out))."
      "body_pred(half,2). type(half,(int,int)). direction(half,(in,out))."
      "body_pred(zero,1). type(zero,(int,)). direction(zero,(in,))."
      "body_pred(big,1). type(big,(int,)). direction(big,(in,)).",
      options);
}

TEST(Pruning, KeepsTheOptimumBesideAPredicateWithACut) {
  for (uint32_t seed = 0; seed < reference::seeds(24); ++seed) {
    std::mt19937 random(seed);
    const bool noisy = seed % 2 == 1;
    const Task task = list_task(random, noisy, seed % 4 < 2 ? 7 : 99);
    ASSERT_TRUE(task.parts().background.has_inexact_modes);
    const Score pruned = learned(task, "all", noisy);
    const Score plain = learned(task, "musp", noisy);
    EXPECT_EQ(pruned.mdl(), plain.mdl()) << "seed " << seed;
    EXPECT_TRUE(noisy || pruned == plain) << "seed " << seed;
  }
}

TEST(Pruning, TrustsCutsUntilOneHidesAnAnswer) {
  for (const int cut : {7, 99}) {
    std::mt19937 random(0);
    const Task task = list_task(random, false, cut);
    const eval::Problem& cautious = task.parts().problems[0];
    const eval::Problem trusting = cautious.trusting_cuts().value();
    const search::Outcome outcome = reference::search_once(trusting);
    EXPECT_EQ(outcome.refuted_trust, cut == 7);
    EXPECT_EQ(outcome.status <= Status::incomplete, cut == 99);
    EXPECT_LT(outcome.statistics.programs_tested,
              reference::search_once(cautious).statistics.programs_tested);
  }
}

TEST(Pruning, AGroundCallShowsWhatACutWouldHide) {
  std::mt19937 random(0);
  const Task task = list_task(random, false, 7);
  const eval::Problem problem = task.parts().problems[0].trusting_cuts().value();
  const auto half =
      static_cast<PredicateId>(std::ranges::find(problem.space.predicates, "half", &Predicate::name) -
                               problem.space.predicates.begin());
  eval::Tester tester(problem, {});
  eval::Oracle& oracle = tester.oracle();
  const auto holds = [&](int number, int other) {
    const std::array args{oracle.terms().integer(number), oracle.terms().integer(other)};
    return oracle.call(half, first_bits(2), args.data()).answers.count > 0;
  };
  EXPECT_TRUE(holds(6, 3));
  EXPECT_FALSE(oracle.cuts_matter());
  EXPECT_TRUE(holds(8, 4));
  EXPECT_TRUE(oracle.cuts_matter());
}

TEST(Pruning, ALiteralIsIdleOnlyIfItHoldsOnEverySubgoal) {
  const Task task =
      Task::from_text("head([H|_],H). tail([_|T],T).", "pos(f([1,2])). neg(f([3])).",
                      "head_pred(f,1). enable_recursion. body_pred(head,2). body_pred(tail,2)."
                      "direction(f,(in,)). direction(head,(in,out)). direction(tail,(in,out)).");
  const eval::Problem& problem = task.parts().problems[0];
  const auto idle_in = [&](const std::string& base) {
    Space space = problem.space;
    const Program program =
        ProgramText(task.parts().files, {base + " f(A):- tail(A,B),f(B)."}).to_rules(space);
    const Literal head = space.head();
    reference::FirstRound round(
        problem, {}, {{{head, 1, false, program[0].size() - 1}, {head, 1, true, 2}}, prune::Role::whole, 7});
    prune::Constraints found;
    return prune::idle_literal(round.context(), program, found);
  };
  EXPECT_TRUE(idle_in("f(A):- tail(A,B),head(A,C)."));
  // Every example has a tail, and a head if it has that. But the subgoal [3] has a tail with no head.
  EXPECT_FALSE(idle_in("f(A):- tail(A,B),head(B,C)."));
}

TEST(Pruning, AFamilyThatIsTooLargeForATableKeepsItsRules) {
  // Each example has 700 pieces, so a stem with two of them has millions of solutions. The positives have a
  // red piece and a big one.
  std::string facts;
  std::string examples;
  for (int example = 0; example < 24; ++example) {
    const int first = 1000 * example;
    for (int piece = first; piece < first + 700; ++piece)
      facts += fmt::format("piece(e{},{}).\n", example, piece);
    if (example % 4 != 0) facts += fmt::format("red({}).\n", first);
    if (example % 4 != 1) facts += fmt::format("big({}).\n", first + 1);
    examples += fmt::format("{}(f(e{})).\n", example % 4 > 1 ? "pos" : "neg", example);
  }
  const Task task = Task::from_text(
      facts, examples,
      "head_pred(f,1). body_pred(piece,2). body_pred(red,1). body_pred(big,1). max_vars(3). max_body(4)."
      "type(f,(state,)). type(piece,(state,piece)). type(red,(piece,)). type(big,(piece,)).");
  for (const bool noisy : {false, true}) EXPECT_EQ(learned(task, "all", noisy), (Score{5, 12, 0, 12, 0}));
}

}  // namespace
}  // namespace musper
