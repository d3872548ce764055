#include <gtest/gtest.h>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "eval/tester.hpp"
#include "support/exhaustive.hpp"
#include "support/product.hpp"

namespace reference {
namespace {

/// Up to two base and two recursive rules, for the target and for a helper.
Clauses random_program(SmallTask& task, std::mt19937& random) {
  const bool directed = task.predicates[task.target].declares_direction;
  if (task.recursion && random() % 2 == 0)
    task.predicates.push_back({"helper", 2, {untyped, untyped}, {directed, false}, true, {}, {}});
  task.max_body = std::min(task.max_body, 3);
  task.constraints.clear();
  Clauses program;
  for (size_t head = task.target; head < task.predicates.size(); ++head) {
    for (const bool recursive : {false, true}) {
      const Clauses rules = recursive && !task.recursion ? Clauses() : all_rules(task, head, recursive, 0);
      if (rules.empty() && !recursive) return {};
      for (size_t left = random() % 2 + (recursive ? 0 : 1); left > 0 && !rules.empty(); --left)
        program.push_back(rules[random() % rules.size()]);
    }
  }
  return program;
}

Counts count_by_joins(const musper::Task& task, const std::string& text) {
  musper::eval::Problem problem = task.parts().problems[0];
  const musper::Program program = musper::ProgramText(task.parts().files, {text}).to_rules(problem.space);
  musper::eval::Tester tester(problem, {});
  tester.load(program);
  const int tp = tester.cover(problem.positives).covered.count();
  return {musper::size_of(program), static_cast<int>(problem.positives.size()) - tp,
          tester.cover(problem.negatives).covered.count()};
}

TEST(Evaluator, AgreesWithTheNaiveOne) {
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    const SmallTask original = random_task(seed, seed % 4 == 0 ? Flavour::rules : Flavour::recursion);
    const musper::Task loaded = load(original);
    std::mt19937 random(seed);
    for (int round = 0; round < 3; ++round) {
      SmallTask task = original;
      const Clauses program = random_program(task, random);
      SCOPED_TRACE(describe(task, seed) + task.text(program));
      const Counts expected = count(task, program);
      const Counts joined = count_by_joins(loaded, task.text(program));
      EXPECT_EQ(std::tie(joined.fn, joined.fp), std::tie(expected.fn, expected.fp));
      // Resolution takes the literals in the order written, which guarded predicates mind.
      if (!task.predicates[task.target - 1].procedure.empty()) continue;
      const musper::Score resolved = musper::test(loaded, {task.text(program)}).score;
      EXPECT_EQ(std::tie(resolved.fn, resolved.fp), std::tie(expected.fn, expected.fp));
    }
  }
}

TEST(Evaluator, SkipsJustTheExamplesThatARuleMisses) {
  uint32_t skipped = 0;
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    SmallTask task = random_task(seed, Flavour::rules);
    const musper::Task loaded = load(task);
    std::mt19937 random(seed);
    const Clauses program = random_program(task, random);
    if (program.empty()) continue;
    SCOPED_TRACE(describe(task, seed) + task.text(program));
    musper::eval::Problem problem = loaded.parts().problems[0];
    const musper::Program rule =
        musper::ProgramText(loaded.parts().files, {task.text({program[0]})}).to_rules(problem.space);
    const musper::eval::ExampleSet& examples = problem.negatives;
    musper::eval::Tester tester(problem, {});
    tester.load(rule);
    const musper::Bitset covered = tester.cover(examples).covered;
    for (size_t first = 0; first < examples.size(); ++first) {
      const size_t end = tester.skip_missed(examples, first, examples.size());
      for (size_t at = first; at < end; ++at, ++skipped) EXPECT_FALSE(covered.test(at));
      EXPECT_TRUE(end == examples.size() || covered.test(end) || !tester.logical());
    }
  }
  EXPECT_GE(skipped, quota(1000));
}

TEST(Evaluator, LeftRecursionOnACycleNeedsTabling) {
  const auto task =
      musper::Task::from_text("edge(a,b). edge(b,a). edge(c,d).", "pos(path(a,a)). neg(path(a,d)).",
                              "head_pred(path,2). body_pred(edge,2).");
  const musper::TestReport report =
      musper::test(task, {"path(A,B):- path(A,C),edge(C,B). path(A,B):- edge(A,B)."});
  EXPECT_EQ(report.score, (musper::Score{5, 1, 0, 1, 0}));
  EXPECT_EQ(report.tabled, std::vector<std::string>{"path/2"});
}

TEST(Evaluator, OfTwoRecursionsTheOneThatNeedsNoTablingIsLearned) {
  const musper::Result result = musper::learn(musper::Task::from_text(
      "edge(1,2). edge(2,3). edge(3,4). edge(4,5).",
      "pos(f(1,2)). pos(f(1,3)). pos(f(2,5)). pos(f(1,5)). neg(f(3,1)). neg(f(2,2)). neg(f(4,3)).",
      "head_pred(f,2). direction(f,(in,out)). body_pred(edge,2). direction(edge,(in,out)). "
      "enable_recursion."));
  EXPECT_EQ(result.score, (musper::Score{5, 4, 0, 3, 0}));
  EXPECT_TRUE(result.tabled.empty());
}

TEST(Evaluator, BackgroundRulesAreMaterialised) {
  const auto task = musper::Task::from_text(
      "reach(A,B):- reach(A,C),edge(C,B). reach(A,B):- edge(A,B). edge(1,2). edge(2,3). edge(3,1). "
      "edge(4,5). start(1).",
      "pos(f(1)). pos(f(3)). neg(f(5)).",
      "head_pred(f,1). body_pred(reach,2). body_pred(start,1). max_vars(2).");
  EXPECT_EQ(musper::learn(task).score, (musper::Score{2, 2, 0, 1, 0}));
}

}  // namespace
}  // namespace reference
