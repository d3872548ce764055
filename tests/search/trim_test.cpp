#include "search/trim.hpp"

#include <gtest/gtest.h>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "eval/tester.hpp"
#include "logic/canonical.hpp"
#include "search/describe.hpp"
#include "support/exhaustive.hpp"
#include "support/product.hpp"

namespace reference {
namespace {

/// Whether a rule can go, or a literal such that what is left is one of the `allowed` rules.
bool has_something_to_spare(const SmallTask& task, const Clauses& program, const std::set<Clause>& allowed) {
  const auto is_better = [&](const Clauses& other) {
    return count(task, other).cost(true) < count(task, program).cost(true);
  };
  for (ptrdiff_t rule = 0; rule < std::ssize(program); ++rule) {
    Clauses fewer = program;
    fewer.erase(fewer.begin() + rule);
    if (is_better(fewer)) return true;
    for (ptrdiff_t literal = 0; literal < std::ssize(program[rule].body); ++literal) {
      Clauses shorter = program;
      shorter[rule].body.erase(shorter[rule].body.begin() + literal);
      if (allowed.contains(normal_form(task, shorter[rule])) && is_better(shorter)) return true;
    }
  }
  return false;
}

TEST(Trimming, LeavesNothingThatCanSimplyBeDeleted) {
  uint32_t shortened = 0;
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    SmallTask small = random_task(seed, seed % 2 == 0 ? Flavour::rules : Flavour::recursion, true);
    small.constraints.clear();
    small.max_vars = 3;
    std::mt19937 random(seed);
    Clauses given;
    std::set<Clause> allowed;
    for (const bool recursive : {false, false, small.recursion}) {
      const Clauses rules = all_rules(small, small.target, recursive, 0);
      for (const Clause& rule : rules) allowed.insert(normal_form(small, rule));
      if (!rules.empty()) given.push_back(rules[random() % rules.size()]);
    }
    SCOPED_TRACE(describe(small, seed) + small.text(given));
    const musper::Task task = load(small);
    const musper::eval::Problem& problem = task.parts().problems[0];
    musper::Space space = problem.space;
    const musper::Program program =
        canonical(musper::ProgramText(problem.files, {small.text(given)}).to_rules(space));
    musper::eval::Tester tester(problem, {});
    tester.load(program);
    const musper::eval::TestResult tested = tester.test(INT32_MAX - 1, false);
    if (!tested.accepted) continue;
    musper::LearnOptions options;
    options.noisy = true;
    const musper::combine::Candidate trimmed =
        musper::search::trimmed(problem, options, {program, tested.positives, tested.negatives}, {});
    const Clauses left = small.read(musper::search::describe_program(problem, trimmed));
    EXPECT_EQ(count(small, left).cost(true), musper::search::score_of(problem, trimmed).mdl());
    EXPECT_FALSE(has_something_to_spare(small, left, allowed)) << small.text(left);
    for (const Clause& rule : left)
      EXPECT_TRUE(allowed.contains(normal_form(small, rule))) << small.text(left);
    shortened += trimmed.size < size_of(program) ? 1 : 0;
  }
  EXPECT_GE(shortened, quota(50));
}

TEST(Trimming, KeepsARuleThatOnlyTheBiasNeeds) {
  const musper::Task task = musper::Task::from_text(
      "link(a,b). link(b,c). red(c). big(z). old(z). link(x,y).", "pos(f(a)). pos(f(c)). neg(f(x)).",
      "head_pred(f,1). body_pred(link,2). body_pred(red,1). body_pred(big,1). body_pred(old,1). "
      "max_clauses(3). enable_recursion. :- body_literal(_,link,_,_), not body_literal(_,big,_,_).");
  const musper::eval::Problem& problem = task.parts().problems[0];
  musper::Space space = problem.space;
  const std::string text = "f(A):- red(A). f(A):- big(A). f(A):- old(A). f(A):- link(A,B),f(B).";
  const musper::Program program = canonical(musper::ProgramText(problem.files, {text}).to_rules(space));
  EXPECT_EQ(
      musper::search::trimmed(problem, {}, {program, musper::Bitset(2, true), musper::Bitset(1)}, {}).size,
      7);
}

}  // namespace
}  // namespace reference
