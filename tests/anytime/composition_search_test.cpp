#include "anytime/composition_search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "anytime/composed_union.hpp"
#include "api/task_parts.hpp"
#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/tuning.hpp"
#include "musper/stages.hpp"

namespace musper::anytime {
namespace {

using List = std::vector<int>;

/// With a predicate for each number below 100.
Task list_function(const std::function<List(List)>& function, int max_vars = 6) {
  std::string background = R"(
      take(0,_,[]):- !.  take(N,[H|T],[H|R]):- N > 0, M is N-1, take(M,T,R).
      drop(0,L,L):- !.  drop(N,[_|T],R):- N > 0, M is N-1, drop(M,T,R).
      but_last(N,L,R):- reverse(L,B), drop(N,B,D), reverse(D,R).
      cons(H,T,[H|T]).  split([H|T],H,T).  single(X,[X]).  plus3(X,Y,Z):- Z is X+Y.
      rev(L,R):- reverse(L,R).  size(L,N):- length(L,N).  most(L,N):- max_list(L,N).  least(L,N):- min_list(L,N).
  )";
  std::string bias = fmt::format(R"(
      head_pred(f,2). max_vars({}). max_body(5).
      body_pred((take;drop;but_last;cons;split;plus3),3). body_pred((single;rev;size;most;least),2).
      type((f;rev),(list,list)). type((take;drop;but_last;cons),(int,list,list)). type(split,(list,int,list)).
      type(plus3,(int,int,int)). type(single,(int,list)). type((size;most;least),(list,int)).
      direction((f;single;rev;size;most;least),(in,out)). direction(split,(in,out,out)).
      direction((take;drop;but_last;cons;plus3),(in,in,out)).
  )",
                                 max_vars);
  for (int number = 0; number < 100; ++number) {
    background += fmt::format("c{0}({0}). ", number);
    bias += fmt::format("body_pred(c{0},1). type(c{0},(int,)). direction(c{0},(out,)). ", number);
  }
  std::mt19937 random(1);
  std::string examples;
  for (int example = 0; example < 10; ++example) {
    List input(4 + random() % 6);
    for (int& item : input) item = static_cast<int>(random() % 100);
    examples += fmt::format("pos(f([{}],[{}])).\n", fmt::join(input, ","), fmt::join(function(input), ","));
  }
  return Task::from_text(background, examples, bias);
}

/// The size of the first rule that it offers and that is right, if that is less than 6. Otherwise 0.
int size_composed(const Task& task) {
  const eval::Problem& problem = task.parts().problems[0];
  EXPECT_TRUE(CompositionSearch::suits(problem));
  int size = 0;
  const auto is_right = [&](const Rule& rule) {
    const Program program{canonical(rule)};
    EXPECT_FALSE(objection_to(problem.space, program));
    eval::Tester tester(problem, {});
    tester.load(program);
    if (size == 0 && tester.cover(problem.positives).covered.count() == std::ssize(problem.positives))
      size = rule.size();
    return size > 0;
  };
  uint64_t steps = 0;
  std::vector<size_t> positives(problem.positives.size());
  std::iota(positives.begin(), positives.end(), 0);
  CompositionSearch search(problem, positives, problem.memory.beam, {}, steps);
  while (size == 0 && search.has_smaller_than(6)) search.run(tuning::program_steps, is_right);
  return size;
}

/// The size of the smallest union that it offers in a few turns, and that is right.
int size_united(const Task& task) {
  const eval::Problem& problem = task.parts().problems[0];
  eval::Tester tester(problem, {});
  std::mt19937 random(1);
  uint64_t steps = 0;
  Screen screen(tester, random, steps);
  ComposedUnion unions(problem, screen, {}, steps);
  int size = INT32_MAX;
  for (int turn = 0; turn < 12; ++turn) {
    unions.run(tuning::program_steps, size, [&](const Program& program, const Bitset& covered) {
      tester.load(program);
      EXPECT_EQ(tester.cover(problem.positives).covered.count(), covered.count());
      if (covered.count() == std::ssize(problem.positives)) size = std::min(size, size_of(program));
    });
  }
  return size;
}

List least_and_most(const List& list) { return {std::ranges::min(list), std::ranges::max(list)}; }

TEST(CompositionSearch, FindsTheFewestCallsThatGiveTheOutput) {
  EXPECT_EQ(size_composed(list_function([](const List& list) { return List(list.rbegin(), list.rend()); })),
            2);
  EXPECT_EQ(
      size_composed(list_function([](const List& list) { return List(list.rbegin(), list.rbegin() + 3); })),
      4);
  EXPECT_EQ(size_composed(list_function(least_and_most)), 5);
}

TEST(CompositionSearch, CountsASharedCallOnce) {
  // c2(C), drop(C,A,D), but_last(C,D,B)
  EXPECT_EQ(
      size_composed(list_function([](const List& list) { return List(list.begin() + 2, list.end() - 2); })),
      4);
  // split(A,C,D), rev(D,E), cons(C,E,B)
  EXPECT_EQ(size_composed(list_function([](List list) {
              std::reverse(list.begin() + 1, list.end());
              return list;
            })),
            4);
}

TEST(CompositionSearch, TakesALargeConstantThatEachOutputHolds) {
  EXPECT_EQ(size_composed(list_function([](const List& list) {
              return List{83, static_cast<int>(list.size())};
            })),
            5);
}

TEST(CompositionSearch, MakesAnIdleCallOnAnInputThatTheOutputDoesNotNeed) {
  EXPECT_EQ(size_composed(list_function([](const List& /*list*/) { return List{83}; })), 4);
}

TEST(CompositionSearch, KeepsToTheVariablesOfTheBias) {
  EXPECT_EQ(size_composed(list_function(least_and_most, 4)), 0);
}

TEST(ComposedUnion, GivesEachCaseARule) {
  // rev(A,C), c3(D), take(D,C,B) and rev(A,C), c9(D), cons(D,C,B)
  EXPECT_EQ(size_united(list_function([](const List& list) {
              List reversed(list.rbegin(), list.rend());
              if (list[0] < list[1]) return List(reversed.begin(), reversed.begin() + 3);
              reversed.insert(reversed.begin(), 9);
              return reversed;
            })),
            8);
}

TEST(ComposedUnion, PrefersOneRuleThatIsSmaller) { EXPECT_EQ(size_united(list_function(least_and_most)), 5); }

}  // namespace
}  // namespace musper::anytime
