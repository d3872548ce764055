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

/// For `f(List,Count,Suffix)`. `push` and `short` can bind and guard a recursion that builds ever longer
/// lists.
Task suffix_task(const std::string& examples, bool with_push = false) {
  TaskOptions options;
  options.max_literals = 9;
  return Task::from_text(
      "head([H|_],H). tail([_|T],T). dec(A,B):- succ(B,A). one(1). geq(A,B):- A >= B. push(T,[0|T]). "
      "short([]). short([_]). short([_,_]). short([_,_,_]).",
      examples,
      std::string(
          "head_pred(f,3). enable_recursion. max_vars(6). max_body(5). "
          "type(f,(list,int,list)). direction(f,(in,in,out)). "
          "body_pred((head;tail;dec;geq),2). direction((head;tail;dec),(in,out)). direction(geq,(in,in)). "
          "type(head,(list,int)). type(tail,(list,list)). type((dec;geq),(int,int)). "
          "body_pred(one,1). type(one,(int,)). direction(one,(in,)). ") +
          (with_push ? "body_pred(push,2). type(push,(list,list)). direction(push,(in,out)). "
                       "body_pred(short,1). type(short,(list,)). direction(short,(in,))."
                     : ""),
      options);
}

prune::Constraints unpaid_in(const Task& task, const std::string& text, LearnOptions options = {}) {
  const eval::Problem& problem = task.parts().problems[0];
  Space space = problem.space;
  const Program program = ProgramText(task.parts().files, {text}).to_rules(space);
  const Literal head = space.head();
  options.noisy = true;
  reference::FirstRound round(
      problem, options,
      {{{head, 3, false, program[0].size() - 1}, {head, 3, true, program[1].size() - 1}},
       prune::Role::whole,
       size_of(program)});
  prune::Constraints found;
  prune::unpaid_literal(round.context(), program, found);
  return found;
}

TEST(Pruning, LiteralsAreUnpaidUntilTheyKeepOutMoreNegativesThanTheyCost) {
  // Each of these negatives ends in [], which has no head.
  const auto with_negatives = [](int count) {
    std::string examples = "pos(f([1,2,3],1,[2,3])). neg(f([1,2,3],1,[3])).";
    for (int at = 0; at < count; ++at) examples += fmt::format(" neg(f([{},2],1,[])).", at);
    return suffix_task(examples);
  };
  const std::string recursion = " f(A,B,C):- tail(A,D),f(D,B,C).";
  const std::string one_literal = "f(A,B,C):- one(B),tail(A,C),head(C,D)." + recursion;
  EXPECT_EQ(unpaid_in(with_negatives(1), one_literal).size(), 1);
  EXPECT_TRUE(unpaid_in(with_negatives(2), one_literal).empty());
  LearnOptions options;
  options.weights.literal = 2;
  EXPECT_EQ(unpaid_in(with_negatives(2), one_literal, options).size(), 1);
  options.all_optimal = true;
  EXPECT_TRUE(unpaid_in(with_negatives(2), one_literal, options).empty());

  // `geq` keeps out two negatives, which pays for itself but not for `head` as well.
  const std::string two_literals = "f(A,B,C):- one(B),tail(A,C),head(C,D),geq(B,D)." + recursion;
  const Task longer = suffix_task("pos(f([1,0],1,[0])). neg(f([1,3],1,[3])). neg(f([1,4],1,[4])).");
  const prune::Constraints found = unpaid_in(longer, two_literals);
  ASSERT_EQ(found.size(), 2) << "`one` is unpaid too, while `geq` holds B";
  EXPECT_EQ(found[1].excluded.pattern[0].size() - found[1].excluded.pattern[1].size(), 2);
}

TEST(Pruning, AnUnpaidLiteralStaysIfItKeepsARecursionFromRunningAway) {
  const Task task = suffix_task("pos(f([1,2],1,[2])). neg(f([1,2],1,[1])).", true);
  const std::string base = "f(A,B,C):- one(B),tail(A,C). ";
  EXPECT_TRUE(unpaid_in(task, base + "f(A,B,C):- short(A),push(A,D),f(D,B,C).").empty());
  EXPECT_EQ(unpaid_in(task, base + "f(A,B,C):- short(A),tail(A,D),f(D,B,C).").size(), 1);
  // A further `push(C,D)` would make the call with D bound, and then `short` may be what ends it.
  const prune::Constraints found = unpaid_in(task, base + "f(A,B,C):- short(A),f(A,B,D),tail(D,C).");
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(std::popcount(found[0].excluded.marked), 2);
}

Task noisy_suffix_task(uint32_t seed) {
  std::mt19937 random(seed);
  std::string examples;
  for (int example = 0; example < 60; ++example) {
    std::vector<uint32_t> list(2 + random() % 4);
    for (uint32_t& item : list) item = random() % 5;
    const size_t count = 1 + random() % list.size();
    const size_t dropped = random() % 2 == 0 ? count : 1 + random() % list.size();
    const std::span suffix = std::span(list).subspan(dropped);
    const bool holds = seed % 3 == 0   ? dropped == count
                       : seed % 3 == 1 ? !suffix.empty()
                                       : !suffix.empty() && suffix[0] >= count;
    examples += fmt::format("{}(f([{}],{},[{}])).\n", holds != (random() % 12 == 0) ? "pos" : "neg",
                            fmt::join(list, ","), count, fmt::join(suffix, ","));
  }
  return suffix_task(examples);
}

TEST(Pruning, KeepsTheNoisyOptimumOverListsWithOutputs) {
  reference::Fired fired{prune::Pruner::unpaid_literal};
  for (uint32_t seed = 0; seed < reference::seeds(6); ++seed) {
    const Task task = noisy_suffix_task(seed);
    LearnOptions options;
    options.noisy = true;
    options.anytime = false;
    EXPECT_EQ(fired.learn(task, options).score.mdl(), learned(task, "musp,bound,batch", true).mdl())
        << "seed " << seed;
  }
}

TEST(Pruning, UnionsOfProgramsDoNotHoldUpANoisyProof) {
  const Task task = noisy_suffix_task(0);
  eval::Problem problem = task.parts().problems[0];
  LearnOptions options;
  options.noisy = true;
  problem.memory.union_steps = INT64_MAX;
  const search::Outcome thorough = reference::search_once(problem, options);
  problem.memory.union_steps = 0;
  const search::Outcome hurried = reference::search_once(problem, options);
  EXPECT_EQ(hurried.status, Status::optimal);
  EXPECT_EQ(hurried.lower_bound, thorough.lower_bound);
  EXPECT_LT(hurried.statistics.sat_calls, thorough.statistics.sat_calls);
}

/// Positives have a red item or a blue one, which takes three rules.
TEST(Pruning, UnitesRecursiveProgramsUnderNoise) {
  std::string examples;
  for (int example = 0; example < 90; ++example) {
    const char* const item = std::array{"r", "b", "g"}[example % 3];
    std::vector<std::string> list(1 + example / 3 % 6, "g");
    list.back() = item;
    list.push_back(std::to_string(example));
    examples += fmt::format("{}(f([{}])).\n", (example % 3 == 2) == (example == 0) ? "pos" : "neg",
                            fmt::join(list, ","));
  }
  const Task task = Task::from_text(
      "head([H|_],H). tail([_|T],T). red(r). blue(b).", examples,
      "head_pred(f,1). enable_recursion. max_clauses(2). max_vars(3). max_body(3). body_pred((head;tail),2). "
      "body_pred((red;blue),1). direction((f;red;blue),(in,)). direction((head;tail),(in,out)).");
  const Score united = learned(task, "all", true);
  EXPECT_EQ(std::tuple(united.size, united.fn, united.fp), std::tuple(9, 0, 1));
}

Task task_with_cons(const std::string& examples) {
  return Task::from_text("head([H|_],H). tail([_|T],T). cons(L,H,T):- append([H],T,L). nil([]).", examples,
                         "head_pred(f,2). enable_recursion. max_vars(6). max_body(4). "
                         "type((f;tail),(list,list)). direction((f;head;tail),(in,out))."
                         "body_pred((head;tail),2). type(head,(list,int)). body_pred(nil,1). "
                         "type(nil,(list,)). direction(nil,(out,))."
                         "body_pred(cons,3). type(cons,(list,int,list)). direction(cons,(out,in,in)).");
}

/// Whether a rule for pure literals gives a constraint for this one.
bool finds_in(prune::BeforePositives::Rule pruning, const std::string& rule) {
  const Task task = task_with_cons("pos(f([1],[1])).");
  const eval::Problem& problem = task.parts().problems[0];
  Space space = problem.space;
  const Program program = ProgramText(task.parts().files, {rule}).to_rules(space);
  reference::FirstRound round(
      problem, {}, {space.rule_shape(program[0].size() - 1), prune::Role::whole, program[0].size()});
  prune::Constraints found;
  pruning(round.context(), program, found);
  return !found.empty();
}

TEST(Pruning, VariablesAreMergedOnlyIfEqualForAllValuesAndApart) {
  EXPECT_TRUE(finds_in(prune::forced_equality, "f(A,B):- head(A,C),cons(D,C,A),tail(D,E),tail(E,B)."));
  EXPECT_TRUE(finds_in(prune::forced_equality, "f(A,B):- head(A,C),tail(A,D),cons(E,C,D),cons(B,C,E)."));
  // Equal on the example, but not for all lists.
  EXPECT_FALSE(finds_in(prune::forced_equality, "f(A,B):- head(A,C),nil(D),cons(E,C,D),cons(B,C,E)."));
  // The head's variables stay distinct.
  EXPECT_FALSE(finds_in(prune::forced_equality, "f(A,B):- head(A,C),cons(D,C,A),tail(D,B)."));
}

TEST(Pruning, AnImpliedLiteralStaysIfItBindsAVariable) {
  EXPECT_TRUE(finds_in(prune::implied_literal, "f(A,B):- head(A,C),cons(B,C,A),tail(B,A)."));
  EXPECT_TRUE(finds_in(prune::implied_literal, "f(A,B):- head(A,C),tail(A,B),cons(A,C,B)."));
  // `cons` implies `tail`, but cannot be called without it.
  EXPECT_FALSE(finds_in(prune::implied_literal, "f(A,B):- tail(A,B),head(B,C),cons(A,C,B)."));
}

TEST(Pruning, KeepsTheOptimumOverListsThatAreBuiltAndTakenApart) {
  reference::Fired fired{prune::Pruner::forced_equality, prune::Pruner::implied_literal};
  for (uint32_t seed = 0; seed < reference::seeds(8); ++seed) {
    std::mt19937 random(seed);
    const auto [dropped, copies] = std::pair(random() % 3, random() % 3);
    std::string examples;
    for (int example = 0; example < 6; ++example) {
      std::vector<uint32_t> list(3 + random() % 3);
      for (uint32_t& item : list) item = random() % 9;
      std::vector<uint32_t> output(copies, seed % 2 == 0 ? list.front() : list.back());
      output.insert(output.end(), list.begin() + static_cast<ptrdiff_t>(dropped), list.end());
      examples += fmt::format("pos(f([{0}],[{1}])). neg(f([{0}],[9,{1}])). neg(f([{0}],[{2}])).\n",
                              fmt::join(list, ","), fmt::join(output, ","), list[0]);
    }
    const Task task = task_with_cons(examples);
    LearnOptions options;
    options.anytime = false;
    const Score pruned = fired.learn(task, options).score;
    const Score plain = learned(task, "musp,dominance,bound", false);
    EXPECT_EQ(std::pair(pruned.fn, pruned.size), std::pair(plain.fn, plain.size)) << examples;
  }
}

// In `f(A,B):- head(A,C),tail(B,D),cons(B,C,D),f(A,D).` the tail follows from `cons`. But without it the call
// has no end of answers.
TEST(Pruning, KeepsALiteralWithoutWhichARecursionRunsAway) {
  const Task task = task_with_cons(
      "pos(f([6,8,0],[6,6,0])). pos(f([4,5,0,4,3],[4,4,0,4,3])). pos(f([7,8,3,1],[7,7,3,1])). "
      "pos(f([0,6,3],[0,0,3])). "
      "neg(f([6,8,0],[9,6,6,0])). neg(f([4,5,0,4,3],[9,4,4,0,4,3])). neg(f([7,8,3,1],[7])). "
      "neg(f([0,6,3],[0])).");
  for (const char* pruning : {"musp", "musp,bk", "musp,reducible", "all"})
    EXPECT_EQ(learned(task, pruning, false), (Score{8, 4, 0, 4, 0})) << pruning;
}

TEST(Pruning, ARecursionOnGrowingListsIsSeenToFail) {
  const Task task = task_with_cons("pos(f([1,2],[3])). neg(f([1,2,3,4,5,6,7,8,9,1,2,3,4,5,6,7,8,9],[])).");
  const eval::Problem& problem = task.parts().problems[0];
  Space space = problem.space;
  eval::Tester tester(problem, {});
  tester.load(ProgramText(task.parts().files,
                          {"f(A,B):- tail(A,B). f(A,B):- head(A,C),cons(D,C,A),f(D,E),tail(E,B)."})
                  .to_rules(space));
  EXPECT_EQ(tester.could_entail(problem.positives, 0), eval::Truth::no);
  EXPECT_EQ(tester.entails(problem.positives, 0), eval::Truth::unknown);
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
