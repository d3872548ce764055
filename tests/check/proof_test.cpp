#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "api/task_parts.hpp"
#include "check/verify.hpp"
#include "support/exhaustive.hpp"
#include "support/least_cost.hpp"
#include "support/shell.hpp"

// Proofs of seeded random tasks. Those of true claims must pass, and no fault may get a false one through.
namespace reference {
namespace {

namespace fs = std::filesystem;

/// Empty if the proof passes.
std::string objection_to(const musper::Task& task, const fs::path& folder) {
  try {
    musper::check::verify(task.parts().files, musper::check::Claim::read(folder / musper::check::claim_file),
                          folder);
    return "";
  } catch (const musper::check::Rejected& rejected) {
    return rejected.what();
  }
}

/// With facts for procedures, whose calls a proof would have to trust.
SmallTask datalog_task(uint32_t seed, Flavour flavour, bool noisy) {
  SmallTask task = random_task(seed, flavour, noisy);
  for (Predicate& predicate : task.predicates) predicate.procedure.clear();
  return task;
}

int cost_in(const musper::Result& result, bool noisy) {
  return Counts{result.score.size, result.score.fn, result.score.fp}.cost(noisy);
}

void certify_random_tasks(Flavour flavour, bool noisy, uint32_t tasks, const std::string& more_bias = "") {
  const testing_support::Scratch scratch;
  musper::LearnOptions options = with_noise(noisy);
  options.proof = scratch.path() / "proof";
  for (uint32_t seed = 0; seed < seeds(tasks) && !testing::Test::HasFailure(); ++seed) {
    const SmallTask task = datalog_task(seed, flavour, noisy);
    SCOPED_TRACE(describe(task, seed));
    if (noisy) options.weights = seed % 2 == 0 ? musper::Weights() : musper::Weights{0.5, 1.25, 2};
    const musper::Task loaded = load(task, task.predicates[1].facts.empty() ? "" : more_bias);
    ASSERT_EQ(musper::learn(loaded, options).proof, "written");
    EXPECT_EQ(objection_to(loaded, *options.proof), "");
  }
}

TEST(Proof, OfUnions) { certify_random_tasks(Flavour::rules, false, 150); }
TEST(Proof, UnderNoise) { certify_random_tasks(Flavour::rules, true, 100); }
TEST(Proof, OfRecursion) { certify_random_tasks(Flavour::recursion, false, 50); }
TEST(Proof, OfNoisyRecursion) { certify_random_tasks(Flavour::recursion, true, 15); }
TEST(Proof, OfInvention) { certify_random_tasks(Flavour::invention, false, 25); }
TEST(Proof, WithNegatedLiterals) { certify_random_tasks(Flavour::rules, false, 50, "neg_bk((p1,))."); }

TEST(Proof, OfAUnionWhosePartsSatisfyAConstraintThatTheWholeBreaks) {
  const testing_support::Scratch scratch;
  musper::LearnOptions options;
  options.proof = scratch.path() / "proof";
  const musper::Task task = musper::Task::from_text(
      "link(a,b). link(b,c). link(c,d). link(d,e). link(x,y). red(e). big(z).",
      "pos(f(a)). pos(f(b)). pos(f(c)). pos(f(d)). pos(f(e)). pos(f(z)). neg(f(x)). neg(f(y)).",
      "head_pred(f,1). body_pred(link,2). body_pred(red,1). body_pred(big,1). max_vars(2). max_body(2). "
      "max_clauses(3). enable_recursion. :- clause(2).");
  const musper::Result result = musper::learn(task, options);
  EXPECT_EQ(result.program.size(), 3);
  EXPECT_EQ(result.proof, "written");
  EXPECT_EQ(objection_to(task, *options.proof), "");
}

TEST(Proof, AStoppedRunLeavesNone) {
  const testing_support::Scratch scratch;
  const musper::Task task = load(datalog_task(1, Flavour::rules, false));
  musper::LearnOptions options;
  options.proof = scratch.path() / "proof";
  EXPECT_EQ(musper::learn(task, options).proof, "written");
  options.timeout_seconds = 0;
  EXPECT_EQ(musper::learn(task, options).proof, "not written: the status is timeout");
  EXPECT_TRUE(fs::is_empty(*options.proof));
}

/// What a faulty search might take the task to be.
using Fault = std::function<void(SmallTask&, std::mt19937&)>;

/// Forges proofs, by giving honest ones of a task with the fault to the checker of the true task. It may pass
/// only those whose claim is true anyway, and must catch some at the `step`.
void expect_caught(const Fault& fault, Flavour flavour, bool noisy, uint32_t tasks, std::string_view step) {
  const testing_support::Scratch scratch;
  musper::LearnOptions options = with_noise(noisy);
  options.proof = scratch.path() / "proof";
  uint32_t caught = 0;
  for (uint32_t seed = 0; seed < seeds(tasks) && !testing::Test::HasFailure(); ++seed) {
    const SmallTask task = datalog_task(seed, flavour, noisy);
    SmallTask believed = task;
    std::mt19937 random(seed);
    fault(believed, random);
    const musper::Result result = musper::learn(load(believed), options);
    SCOPED_TRACE(describe(task, seed) + describe(believed, seed));
    ASSERT_EQ(result.proof, "written");
    if (cost_in(result, noisy) <= least_cost(task, noisy)) continue;
    const std::string objection = objection_to(load(task), *options.proof);
    EXPECT_NE(objection, "");
    caught += objection.find(step) == std::string::npos ? 0 : 1;
  }
  EXPECT_GE(caught, quota(1));
}

void lose_a_fact(SmallTask& task, std::mt19937& random) {
  std::set<Tuple>& facts = task.predicates[random() % task.target].facts;
  if (facts.size() > 1)
    facts.erase(std::next(facts.begin(), static_cast<ptrdiff_t>(random() % facts.size())));
}

void make_up_a_fact(SmallTask& task, std::mt19937& random) {
  Predicate& predicate = task.predicates[random() % task.target];
  const std::vector<Tuple> all = tuples(predicate.arity);
  predicate.facts.insert(all[random() % all.size()]);
}

void make_up_a_negative(SmallTask& task, std::mt19937& random) {
  std::vector<Tuple> others = tuples(task.predicates[task.target].arity);
  std::erase_if(others, [&](const Tuple& tuple) {
    return std::ranges::count(task.positives, tuple) + std::ranges::count(task.negatives, tuple) > 0;
  });
  if (!others.empty()) task.negatives.push_back(others[random() % others.size()]);
}

TEST(PlantedFault, ARuleIsTakenToCoverTooLittle) {
  expect_caught(lose_a_fact, Flavour::rules, false, 300, "the combine stage");
}
TEST(PlantedFault, AProgramIsTakenToCoverTooLittle) {
  expect_caught(lose_a_fact, Flavour::recursion, false, 200, "a better program may be");
}
TEST(PlantedFault, ARuleIsTakenToMakeMoreMistakes) {
  expect_caught(make_up_a_fact, Flavour::rules, true, 300, "the combine stage");
}
TEST(PlantedFault, ADerivationUsesAFalseFact) {
  expect_caught(make_up_a_fact, Flavour::rules, false, 200, "this is not the clause");
}
TEST(PlantedFault, ADerivationEndsInNoNegative) {
  expect_caught(make_up_a_negative, Flavour::rules, false, 300, "derives no negative");
}

TEST(PlantedFault, AShapeIsSkipped) {
  expect_caught([](SmallTask& task, std::mt19937&) { task.max_body = std::max(1, task.max_body - 1); },
                Flavour::rules, false, 100, "size0");
}

TEST(PlantedFault, TheSpaceIsTooSmall) {
  expect_caught([](SmallTask& task, std::mt19937&) { task.max_vars = std::max(2, task.max_vars - 1); },
                Flavour::rules, false, 100, ".cnf");
}

// An observer's constraint is a pruning rule with no reason behind it.
TEST(PlantedFault, UnsoundPruningGetsNoProof) {
  const testing_support::Scratch scratch;
  uint32_t false_claims = 0;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 0);
    const SmallTask task =
        datalog_task(seed, seed % 4 == 1 ? Flavour::recursion : Flavour::rules, options.noisy);
    SCOPED_TRACE(describe(task, seed));
    const musper::Task loaded = load(task);
    const musper::Result best = musper::learn(loaded, options);
    if (best.program.empty()) continue;
    options.proof = scratch.path() / "proof";
    options.observer = [&](const musper::LoopStep&) {
      return std::vector<musper::Exclusion>{{{best.program.back()}}};
    };
    const musper::Result pruned = musper::learn(loaded, options);
    if (cost_in(pruned, options.noisy) <= least_cost(task, options.noisy)) continue;
    EXPECT_THAT(pruned.proof, testing::StartsWith("not written"));
    EXPECT_TRUE(fs::is_empty(*options.proof));
    ++false_claims;
  }
  EXPECT_GE(false_claims, quota(10));
}

}  // namespace
}  // namespace reference
