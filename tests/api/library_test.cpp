#include <fmt/format.h>
#include <gmock/gmock.h>
#include <tbb/task_arena.h>

#include <future>

#include "api/test.hpp"
#include "musper/musper.hpp"
#include "support/shell.hpp"

namespace musper {
namespace {

using testing::Contains;
using testing::HasSubstr;

Task sample(const char* name) {
  return Task::load(TaskPaths::in(testing_support::source_folder() / "data" / name));
}

TEST(Library, TwoLearnersRunAtOnce) {
  const Task trains = sample("trains");
  auto first = std::async(std::launch::async, [&] { return learn(trains); });
  auto second = std::async(std::launch::async, [&] { return learn(trains); });
  EXPECT_EQ(learn(sample("last")).score.size, 7);
  EXPECT_EQ(first.get().program, second.get().program);
}

TEST(Retest, ThreadsShareManyExamplesAndCountEachOnce) {
  std::string examples;
  for (int number = 0; number < 7001; ++number)
    examples += fmt::format("{}(f({})).\n", number % 3 == 0 ? "pos" : "neg", number);
  const Task task = Task::from_text("even(N):- 0 is N mod 2. stuck(7000):- stuck(7000).", examples,
                                    "head_pred(f,1). body_pred(even,1).");
  tbb::task_arena(3).execute([&] {
    EXPECT_EQ(test_until_undecided(task, {"f(A):- even(A)."}, {}).score, (Score{2, 1167, 1167, 2333, 2334}));
    EXPECT_EQ(test_until_undecided(task, {"f(A):- stuck(A)."}, {}).score, std::nullopt);
  });
}

TEST(Library, PredictsOnATaskOfFilesAndText) {
  const TaskPaths paths = TaskPaths::in(testing_support::source_folder() / "data/family");
  const Task task =
      Task::from_inputs(Text{"parent(x,y). parent(y,z). female(x)."}, paths.examples, paths.bias);
  const Text program{"grandmother(A,B):- female(A),parent(A,C),parent(C,B)."};
  EXPECT_THAT(predict(task, program, {"grandmother(y,z). grandmother(x,z). grandmother(ada,dev)."}),
              testing::ElementsAre(false, true, false));
  EXPECT_THROW(predict(task, program, {"parent(x,y)."}), InputError);
}

TEST(Library, TheBestSoFarIsForAllTargetsAndOnlyGetsBetter) {
  std::vector<Result> shown;
  LearnOptions options;
  options.on_best = [&](const Result& best) { shown.push_back(best); };
  const Result result =
      learn(Task::from_text("p(1). q(2). r(3).", "pos(f(1)). neg(f(2)). pos(g(2)). pos(g(3)). neg(g(1)).",
                            "head_pred((f;g),1). body_pred((p;q;r),1)."),
            options);
  ASSERT_GT(shown.size(), 1U);
  EXPECT_EQ(shown.back().program, result.program);
  EXPECT_EQ(shown.back().score, result.score);
  EXPECT_TRUE(std::ranges::is_sorted(shown, {}, [](const Result& best) { return best.score.tp; }));
  learn(sample("last"), options);
  EXPECT_EQ(shown.back().tabled, std::vector<std::string>{"final/2"});
}

TEST(Library, CancellingKeepsTheBestSoFar) {
  std::stop_source stop;
  LearnOptions options;
  options.stop = stop.get_token();
  options.on_progress = [&](const Progress& progress) {
    if (!progress.program.empty()) stop.request_stop();
  };
  const Result result = learn(sample("trains"), options);
  EXPECT_EQ(result.status, Status::interrupted);
  EXPECT_GT(result.score.tp, 0);
  EXPECT_EQ(result.score.fp, 0);
}

TEST(Library, WhatACallbackThrowsIsPassedOn) {
  LearnOptions options;
  options.on_progress = [](const Progress&) { throw std::logic_error("mine"); };
  EXPECT_THROW(learn(sample("family"), options), std::logic_error);
}

TEST(Library, SeveralHeadsAreEachLearned) {
  const Result result =
      learn(Task::from_text("p(1). q(2).", "pos(f(1)). neg(f(2)). pos(g(2)). neg(g(1)).",
                            "head_pred(f,1). head_pred(g,1). body_pred(p,1). body_pred(q,1)."));
  EXPECT_EQ(result.program, (Rules{"f(V0):- p(V0).", "g(V0):- q(V0)."}));
  EXPECT_EQ(result.score, (Score{4, 2, 0, 2, 0}));
}

TEST(Library, TheFunctionalTestRejectsASecondOutput) {
  const std::string bias = "head_pred(f,2). body_pred(likes,2). body_pred(sweet,1). direction(f,(in,out)).";
  const std::string facts = "likes(ann,fig). likes(ann,kale). sweet(fig). ";
  LearnOptions options;
  options.functional_test = true;
  EXPECT_EQ(learn(Task::from_text(facts, "pos(f(ann,fig)).", bias)).score.size, 2);
  EXPECT_EQ(learn(Task::from_text(facts, "pos(f(ann,fig)).", bias), options).score.size, 3);
  TaskOptions small;
  small.max_body = 2;
  EXPECT_EQ(
      learn(Task::from_text(facts + "non_functional(_).", "pos(f(ann,fig)).", bias, small), options).status,
      Status::incomplete);
}

TEST(Library, SaysWhenTheEmptyProgramIsTheNoisyOptimum) {
  LearnOptions options;
  options.noisy = true;
  const Result result =
      learn(Task::from_text("p(1).", "pos(f(1)). neg(f(2)).", "head_pred(f,1). body_pred(p,1)."), options);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_THAT(result.notes, Contains(HasSubstr("empty program")));
}

TEST(Library, AUnionOfRecursiveProgramsSharesItsRecursiveRule) {
  const Result result = learn(Task::from_text(
      "next(1,2). next(2,3). next(4,5). next(5,6). next(7,8). next(8,9). red(3). blue(6).",
      "pos(f(1)). pos(f(2)). pos(f(3)). pos(f(4)). pos(f(5)). pos(f(6)). neg(f(7)). neg(f(8)). neg(f(9)).",
      "head_pred(f,1). body_pred(next,2). body_pred(red,1). body_pred(blue,1). enable_recursion. "
      "max_vars(3). max_body(3)."));
  EXPECT_EQ(result.score, (Score{7, 6, 0, 3, 0}));
}

/// Each of `groups` colours has its own small rule, and `shape` gives a longer one that covers two colours.
Task colours(int groups, int shape_length) {
  std::string background;
  std::string examples = "neg(f(odd)). ";
  std::string bias = "head_pred(f,1). max_vars(1). ";
  const auto add_traits = [&](const std::string& name, int count, const std::vector<int>& holders) {
    for (int trait = 0; trait < count; ++trait) {
      bias += fmt::format("body_pred({}_{},1). ", name, trait);
      examples += fmt::format("neg(f({}_{})). ", name, trait);
      for (const int holder : holders) background += fmt::format("{}_{}({}). ", name, trait, holder);
      for (int other = 0; other < count; ++other)
        background += other == trait ? "" : fmt::format("{0}_{1}({0}_{2}). ", name, trait, other);
    }
  };
  for (int group = 0; group < groups; ++group) {
    examples += fmt::format("pos(f({})). ", group);
    add_traits(fmt::format("colour{}", group), 2, {group});
  }
  add_traits("shape", shape_length, {0, 1});
  return Task::from_text(background, examples, bias);
}

TEST(Library, PricesMissNoLongerRuleThatSavesALiteral) {
  EXPECT_EQ(learn(colours(5, 4)).score.size, 14);
  EXPECT_EQ(learn(colours(5, 5)).score.size, 15);
  EXPECT_EQ(learn(colours(5, 6)).score.size, 15);
}

}  // namespace
}  // namespace musper
