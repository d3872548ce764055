#include <gtest/gtest.h>

#include "api/task_parts.hpp"
#include "eval/tester.hpp"

namespace musper {
namespace {

// Nothing binds A in the inner call, so only resolution can run the negation, and it never gets that far.
TEST(Resolution, IsNotTriedOnALeftRecursionThatCannotFail) {
  const Task task = Task::from_text(
      "link(a,c). link(b,c). red(c).", "pos(f(c)). neg(f(a)).",
      "head_pred(f,1). body_pred(link,2). body_pred(red,1). enable_nepi. enable_recursion. max_clauses(3).");
  const eval::Problem& problem = task.parts().problems[0];
  const Space& space = problem.space;
  const std::array<Var, 1> other{1};
  const Literal invention = space.head_of(space.invented(0, 2));
  const auto background = [&](const std::string& name) {
    return space.head_of(static_cast<PredicateId>(
        std::ranges::find(space.predicates, name, &Predicate::name) - space.predicates.begin()));
  };
  eval::Tester tester(problem, {});
  tester.load({{space.head(), {background("red")}},
               {space.head(), {Literal(space.target, other), invention}},
               {invention, {background("link")}}});
  EXPECT_TRUE(tester.test(0, false).cut_off);
  EXPECT_EQ(tester.steps(), 0);
  EXPECT_EQ(tester.entails(problem.negatives, 0), eval::Truth::unknown);
}

}  // namespace
}  // namespace musper
