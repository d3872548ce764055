#include "anytime/function_search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <set>

#include "api/task_parts.hpp"
#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/tuning.hpp"
#include "musper/stages.hpp"
#include "search/describe.hpp"

namespace musper::anytime {
namespace {

/// `item` is the type of what lists hold.
Task task_over(const std::string& predicates, const std::string& item, const std::string& examples,
               const std::string& bias) {
  const std::string background =
      "nil([]). split([H|T],H,T). build([H|T],H,T). same(X,X). zero(0). next(X,Y):- Y is X+1. "
      "children(t(L),L).\n"
      "back(0,0). back(X,Y):- X > 0, Y is X-1. above0(X):- X > 0. add(X,Y,Z):- Z is X+Y. head([H|_],H). "
      "tail([_|T],T).\n"
      "odd(X):- 1 is X mod 2. even(X):- 0 is X mod 2.";
  return Task::from_text(background, examples,
                         fmt::format("enable_recursion. {0} {1}\n"
                                     "type(nil,(list,)). type((zero;above0;odd;even),(int,)). "
                                     "direction((nil;zero),(out,)). direction((above0;odd;even),(in,)).\n"
                                     "type((split;build),(list,{2},list)). direction(split,(in,out,out)). "
                                     "direction(build,(out,in,in)).\n"
                                     "type((same;tail),(list,list)). type((next;back),(int,int)). "
                                     "type(children,(tree,list)). type(head,(list,{2})).\n"
                                     "direction((same;tail;next;back;children;head),(in,out)). "
                                     "type(add,(int,int,int)). direction(add,(in,in,out)).",
                                     predicates, bias, item));
}

/// The size of the first program of the space that it offers and that is right; 0 if there is none.
int size_found(const Task& task) {
  const eval::Problem& problem = task.parts().problems[0];
  uint64_t steps = 0;
  int size = 0;
  const auto is_right = [&](const Sketch& sketch) {
    const Program program = canonical(sketch.program);
    if (objection_to(problem.space, program)) return false;
    eval::Tester tester(problem, {});
    tester.load(program);
    if (!tester.test(0, false).accepted) return false;
    const Rules rules = search::describe_program(problem, program);
    const Score score = test(task, {fmt::format("{}\n", fmt::join(rules, "\n"))}).score;
    EXPECT_EQ(score.fn + score.fp, 0) << fmt::format("{}", fmt::join(rules, "\n"));
    size = score.size;
    return true;
  };
  EXPECT_TRUE(FunctionSearch::suits(problem));
  for (FunctionSearch search(problem, {}, steps); size == 0 && search.has_smaller_than(INT32_MAX);)
    search.run(tuning::program_steps, is_right);
  return size;
}

constexpr auto on_lists =
    "head_pred(f,2). type(f,(list,list)). direction(f,(in,out)). max_vars(6). max_body(4).";

TEST(FunctionSearch, InventsAppendingToReverse) {
  const Task task = task_over("body_pred(nil,1). body_pred((split;build),3).", "int",
                              "pos(f([1,2],[2,1])). pos(f([3,4,5],[5,4,3])). "
                              "pos(f([6,7,8,9,1],[1,9,8,7,6])). neg(f([3,4,5],[4,5,3])).",
                              std::string(on_lists) + " enable_pi. max_clauses(4).");
  EXPECT_EQ(size_found(task), 14);
}

// `back` does not fail at 0, so the program needs a guard that the function does without.
TEST(FunctionSearch, GuardsARecursionThatWouldGoOnPastItsBase) {
  const Task task =
      task_over("body_pred((zero;above0),1). body_pred((next;back),2).", "int",
                "pos(f(1,2)). pos(f(3,6)). pos(f(4,8)). neg(f(3,8)).",
                "head_pred(f,2). type(f,(int,int)). direction(f,(in,out)). max_vars(6). max_body(5).");
  EXPECT_EQ(size_found(task), 9);
}

TEST(FunctionSearch, RepeatsAnInvention) {
  const Task task = task_over(
      "body_pred((nil;zero;above0),1). body_pred((same;back;tail),2). body_pred((split;build),3).", "int",
      "pos(f(1,[1,2],[1])). pos(f(2,[3,4,5,6],[3,4])). pos(f(3,[7,8,9,1,2],[7,8])). neg(f(1,[1,2,3],[1])).",
      "head_pred(f,3). type(f,(int,list,list)). direction(f,(in,in,out)). max_vars(6). max_body(4). "
      "enable_pi. max_clauses(4).");
  EXPECT_EQ(size_found(task), 15);
}

TEST(FunctionSearch, FoldsATreeByMutualRecursion) {
  const Task task = task_over(
      "body_pred((nil;zero),1). body_pred((head;tail;children;next),2). body_pred(add,3).", "tree",
      "pos(f(t([]),1)). pos(f(t([t([]),t([])]),3)). pos(f(t([t([t([])]),t([]),t([t([]),t([])])]),7)). "
      ""
      "pos(f(t([t([t([t([]),t([]),t([])])])]),6)). pos(f(t([t([])]),2)). neg(f(t([t([])]),1)).",
      "head_pred(f,2). type(f,(tree,int)). direction(f,(in,out)). max_vars(7). max_body(5). max_clauses(3)."
      "enable_pi. enable_mutual_recursion. max_recursive_calls(2).");
  EXPECT_EQ(size_found(task), 13);
}

TEST(FunctionSearch, TellsTwoCasesApart) {
  const Task task = task_over("body_pred((nil;odd;even),1). body_pred((split;build),3).", "int",
                              "pos(f([1,2,3,4],[1,3])). pos(f([2,2,5,7,8,9],[5,7,9])). pos(f([6],[])). "
                              "neg(f([1,2,3],[3])). neg(f([2],[2])).",
                              std::string(on_lists) + " max_clauses(3).");
  EXPECT_EQ(size_found(task), 12);
}

TEST(FunctionSearch, EndsWhereNoFunctionFits) {
  EXPECT_EQ(size_found(task_over("body_pred(nil,1). body_pred((split;build),3).", "int", "pos(f([1,2],[3])).",
                                 on_lists)),
            0);
}

TEST(StructuralRules, AreDistinctAndInTheSpace) {
  const Task task = task_over("body_pred((nil;odd),1). body_pred(next,2). body_pred((split;build),3).", "int",
                              "pos(f([1,2,3],[3])).", on_lists);
  const eval::Problem& problem = task.parts().problems[0];
  const Space& space = problem.space;
  uint64_t steps = 0;
  const Interpreter interpreter(problem, {}, steps);
  const Header head{space.target, space.predicates[space.target].types, space.target_inputs};
  for (const auto kind : {RuleForm::Case::base, RuleForm::Case::recursive, RuleForm::Case::conditional}) {
    const RuleList list =
        structural_rules(space, interpreter.operations(), {head, kind, 0, 4}, tuning::program_steps, steps);
    std::set<Rule> distinct;
    for (const Rule& rule : list.rules) {
      EXPECT_TRUE(space.holds(canonical(rule)));
      EXPECT_EQ(rule.recursive(), kind != RuleForm::Case::base);
      distinct.insert(canonical(rule));
    }
    EXPECT_FALSE(list.is_cut_short || list.rules.empty());
    EXPECT_EQ(distinct.size(), list.rules.size());
    EXPECT_TRUE(
        structural_rules(space, interpreter.operations(), {head, kind, 0, 4}, 10, steps).is_cut_short);
  }
}

}  // namespace
}  // namespace musper::anytime
