// Joined rules, and bounds that grow.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/exhaustive.hpp"
#include "support/fired.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

namespace reference {
namespace {

using testing::HasSubstr;

/// With bodies so short that joining often helps, and within what least_joined_cost can judge.
SmallTask task_for_joining(uint32_t seed, Flavour flavour, bool noisy) {
  SmallTask task = random_task(seed, flavour, noisy);
  Predicate& target = task.predicates[task.target];
  target.inputs.assign(target.inputs.size(), true);
  if (std::ranges::count(target.types, untyped) > 0) {
    for (Predicate& predicate : task.predicates) predicate.types.assign(predicate.types.size(), untyped);
  }
  task.singletons = true;
  task.max_clauses = 2;
  task.max_body = flavour == Flavour::rules && seed % 2 == 0 ? 1 : 2;
  task.max_vars = std::min(task.max_vars, target.arity + 1);
  return task;
}

uint32_t compare_joining(Flavour flavour, bool noisy, uint32_t count, Fired fired) {
  uint32_t helped = 0;
  for (uint32_t seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    const SmallTask task = task_for_joining(seed, flavour, noisy);
    const int least = least_joined_cost(task, noisy);
    helped += least < least_cost(task, noisy) ? 1 : 0;
    for (const char* pruning : {"all", "none", "musp,reducible,bk", "bound,dominance"}) {
      musper::LearnOptions options;
      options.join = true;
      options.noisy = noisy;
      options.pruning = musper::Pruning::parse(pruning);
      const musper::Result result = fired.learn(load(task), options);
      SCOPED_TRACE(
          fmt::format("{}--pruning {}\n{}", describe(task, seed), pruning, fmt::join(result.program, "\n")));
      // The status would be `unproved` if resolution gave the printed program other counts.
      EXPECT_EQ(result.status,
                noisy || result.score.fn == 0 ? musper::Status::optimal : musper::Status::incomplete);
      const int cost = Counts{result.score.size, result.score.fn, result.score.fp}.cost(noisy);
      // A union with a recursive program may beat everything that `optimal` ranges over.
      EXPECT_EQ(cost, task.recursion && std::ssize(result.program) > task.max_clauses ? std::min(cost, least)
                                                                                      : least);
    }
  }
  return helped;
}

TEST(Joining, FindsTheOptimumOfExhaustiveSearch) {
  EXPECT_GE(compare_joining(Flavour::rules, false, 120, {Pruner::musps, Pruner::partners, Pruner::dominance}),
            quota(120 / 10));
}
TEST(Joining, FindsItUnderNoise) {
  EXPECT_GE(
      compare_joining(Flavour::rules, true, 100, {Pruner::payoff, Pruner::tolerance, Pruner::dominance}),
      quota(2));
}
TEST(Joining, FindsItWithRecursiveParts) {
  EXPECT_GE(compare_joining(Flavour::recursion, false, 15, {Pruner::musps, Pruner::completeness}), quota(1));
}

TEST(Joining, BindsAPartsInputsFirst) {
  musper::LearnOptions options;
  options.join = true;
  const musper::Result result =
      musper::learn(musper::Task::from_text(
                        "odd(1). odd(3). next(0,1). next(1,2). next(2,3).",
                        "pos(f(0,1)). pos(f(2,3)). neg(f(1,2)). neg(f(0,3)).",
                        "head_pred(f,2). body_pred(odd,1). body_pred(next,2). max_body(1). max_vars(2). "
                        "direction(f,(in,out)). direction(odd,(in,)). direction(next,(in,out))."),
                    options);
  EXPECT_EQ(result.program, musper::Rules{"f(V0,V1):- next(V0,V1),odd(V1)."});
  EXPECT_EQ(result.status, musper::Status::optimal);
}

/// Things with a piece of each of some colours. A negative lacks one of them.
class Colours : public testing::Test, public testing_support::Scratch {
 protected:
  void write_colours(int colours, const std::string& bounds) const {
    std::string background;
    std::string examples;
    std::string bias =
        "head_pred(f,1). body_pred(piece,2). type(f,(thing,)). type(piece,(thing,piece)). " + bounds;
    for (int colour = 0; colour < colours; ++colour)
      bias += fmt::format("body_pred(c{0},1). type(c{0},(piece,)).\n", colour);
    for (int thing = 0; thing < 2 * colours; ++thing) {
      examples += fmt::format("{}(f({})).\n", thing < colours ? "neg" : "pos", thing);
      for (int piece = 0; piece < 6 * colours; ++piece) {
        if (piece % colours != thing)
          background += fmt::format("piece({0},p{0}_{1}). c{2}(p{0}_{1}).\n", thing, piece, piece % colours);
      }
    }
    write_task("task", background, examples, bias);
  }
  [[nodiscard]] nlohmann::json report() const { return nlohmann::json::parse(read("report.json")); }
};

TEST_F(Colours, AJoinedRuleIsProvedPartByPart) {
  write_colours(12, "max_vars(2). max_body(2).");
  ASSERT_EQ(run("musper task --join --json report.json --output plain.pl && musper task --join --once "
                "--output once.pl")
                .status,
            0);
  EXPECT_EQ(report()["status"], "optimal");
  EXPECT_THAT(read("plain.pl"), HasSubstr("f(V0):- piece(V0,V1),c0(V1),piece(V0,V2),c1(V2),"));
  const Scratch::Run tested = run("musper test task plain.pl --json report.json");
  EXPECT_THAT(tested.out, HasSubstr("TP:12 FN:0 TN:12 FP:0 Size:25"));
  EXPECT_TRUE(report()["undecided"].empty());
  if (!has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
  EXPECT_EQ(
      run("swipl -q -g 'style_check(-discontiguous), [task/bk, once], "
          "call_with_inference_limit((f(12), \\+ f(11)), 5000, R), R \\== inference_limit_exceeded' -t halt")
          .status,
      0);
}

TEST_F(Colours, BoundsGrowUntilNoErrorIsLeft) {
  write_colours(3, "max_vars(2). max_body(2).");
  ASSERT_EQ(run("musper task --grow --json report.json").status, 0);
  EXPECT_EQ(report()["status"], "optimal");
  EXPECT_EQ(report()["size"], 7);
  EXPECT_EQ(report()["max_vars"], 6);
  EXPECT_EQ(report()["max_body"], 6);
}

TEST(Notes, SayWhenAnAnswerPressesAgainstABoundOrMemorises) {
  std::string background;
  std::string examples = "neg(f(none)).\n";
  std::string bias = "head_pred(f,1). max_body(1).\n";
  for (int i = 0; i < 20; ++i) {
    background += fmt::format("is{0}({0}).\n", i);
    examples += fmt::format("pos(f({})).\n", i);
    bias += fmt::format("body_pred(is{},1).\n", i);
  }
  EXPECT_THAT(
      musper::learn(musper::Task::from_text(background, examples, bias)).notes,
      testing::ElementsAre(HasSubstr("memorise"),
                           testing::AllOf(HasSubstr("presses"), HasSubstr("--join"), HasSubstr("--grow"))));
}

}  // namespace
}  // namespace reference
