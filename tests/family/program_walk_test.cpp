// The walk over a family of programs, against a test of each member.
#include "family/program_walk.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "family/guards.hpp"
#include "family/noisy_program_walk.hpp"
#include "logic/membership.hpp"
#include "support/inner_search.hpp"
#include "support/product.hpp"

namespace musper::family {
namespace {

constexpr auto walked_stems = std::to_array<const char*>({
    "f(A,B):- edge(A,B). f(A,B):- edge(A,C),f(C,B).",
    "f(A,B):- edge(A,B). f(A,B):- f(A,C),edge(C,B).",
    "f(A,B):- edge(A,B). f(A,B):- f(A,C),f(C,B).",
    "f(A,B):- edge(A,B). f(A,B):- f(B,A). f(A,B):- edge(A,C),f(C,B).",
    "f(A,B):- inv1(A,C),inv1(C,B). inv1(A,B):- edge(A,B). inv1(A,B):- edge(B,A).",
});

/// A graph with cycles and three properties. The stems with two random tests label the pairs, now and then
/// wrongly.
Task guarded_graph(std::mt19937& random, std::string program, uint32_t pairs_per_slip = 80) {
  constexpr uint32_t nodes = 7;
  std::string background;
  std::vector<std::string> pairs;
  std::string examples;
  for (uint32_t at = 0; at < nodes * nodes; ++at) {
    if (at == 1 || random() % 5 == 0) background += fmt::format("edge({},{}).\n", at / nodes, at % nodes);
    if (random() % 2 == 0)
      examples += "pos(" + pairs.emplace_back(fmt::format("f({},{})", at / nodes, at % nodes)) + ").\n";
  }
  for (uint32_t at = 0; at < 3 * nodes; ++at) {
    if (at % nodes == at / nodes || random() % 3 > 0)
      background += fmt::format("p{}({}).\n", at / nodes, at % nodes);
  }
  for (int guards = 0; guards < 2;) {
    const size_t at = random() % program.size();
    if (program[at] != '.') continue;
    const auto property = random() % 3;
    program.insert(at, fmt::format(",p{}({})", property, random() % 2 == 0 ? 'A' : 'B'));
    ++guards;
  }
  const std::string bias =
      "head_pred(f,2). body_pred(edge,2). body_pred(p0,1). body_pred(p1,1). body_pred(p2,1). "
      "enable_recursion. enable_pi. max_clauses(3). max_recursive_calls(2). max_vars(3). max_body(4).";
  const std::vector<std::string> missed =
      test(Task::from_text(background, examples, bias), {":- table f/2.\n" + program}).missed;
  examples.clear();
  for (const std::string& pair : pairs) {
    const bool is_positive = (std::ranges::count(missed, pair) == 0) != (random() % pairs_per_slip == 0);
    examples += fmt::format("{}({}).\n", is_positive ? "pos" : "neg", pair);
  }
  return Task::from_text(background, examples + "pos(f(0,1)).", bias);
}

bool is_solution(eval::Tester& tester, const Program& program) {
  tester.load(program);
  const eval::TestResult result = tester.test(0, false);
  return result.accepted && result.positives.count() == std::ssize(result.positives);
}

/// Whether it is one with up to so many of the tests added.
bool can_be_solved(eval::Tester& tester, Program& program, std::span<const std::pair<size_t, Literal>> tests,
                   int room) {
  bool solved = is_solution(tester, program);
  for (size_t at = 0; room > 0 && at < tests.size() && !solved; ++at) {
    Body& body = program[tests[at].first].body;
    if (std::ssize(body) == tester.problem().space.max_body) continue;
    body.push_back(tests[at].second);
    solved = can_be_solved(tester, program, tests.subspan(at + 1), room - 1);
    body.pop_back();
  }
  return solved;
}

std::vector<std::pair<size_t, Literal>> tests_for(const Space& space, const Program& stems) {
  std::vector<std::pair<size_t, Literal>> tests;
  for (size_t rule = 0; rule < stems.size(); ++rule) {
    for (PredicateId id = 0; id < space.target; ++id) {
      for (const Literal test :
           space.literals_of(id, space.types_of(stems[rule]), std::popcount(stems[rule].vars()))) {
        if (std::ranges::count(stems[rule].body, test) == 0) tests.emplace_back(rule, test);
      }
    }
  }
  return tests;
}

TEST(ProgramWalk, FindsTheFewestTestsThatMakeASolution) {
  constexpr int most_tests = 3;
  uint32_t with_tests = 0;
  uint32_t hopeless = 0;
  for (uint32_t seed = 0; seed < reference::seeds(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::string text = walked_stems.at(seed % walked_stems.size());
    const Task task = guarded_graph(random, text);
    const eval::Problem& problem = task.parts().problems[0];
    Space space = problem.space;
    Program stems = ProgramText(problem.files, {text}).to_rules(space);
    eval::Tester tester(problem, {});
    ASSERT_TRUE(ProgramWalk::suits(tester, stems));
    const int size = size_of(stems);
    const ProgramWalk::Result result = ProgramWalk(tester, stems, UINT32_MAX).run(size, size + most_tests);
    for (int room = 0; room <= most_tests; ++room)
      EXPECT_EQ(can_be_solved(tester, stems, tests_for(space, stems), room),
                size + room > result.exhausted_size)
          << room;
    EXPECT_TRUE(result.solution ? is_solution(tester, *result.solution)
                                : result.exhausted_size >= size + most_tests);
    with_tests += result.solution && size_of(*result.solution) > size ? 1 : 0;
    hopeless += result.exhausted_size == ProgramWalk::any_size ? 1 : 0;
  }
  EXPECT_GE(with_tests, reference::quota(20));
  EXPECT_GE(hopeless, reference::quota(10));
}

/// Of the programs in the space with any of the tests added. Those that cost `below` or more may be passed
/// over.
int64_t least_cost(eval::Tester& tester, const combine::Objective& objective, Program& program,
                   std::span<const std::pair<size_t, Literal>> tests, int64_t below) {
  const eval::Problem& problem = tester.problem();
  tester.load(program);
  const eval::TestResult result = tester.test(objective.tolerance(), false);
  const int64_t cost = objective.cost({program, result.positives, result.negatives},
                                      static_cast<int>(problem.positives.size()));
  if (cost - result.negatives.count() * objective.per_negative >= below) return below;
  if (!objection_to(problem.space, canonical(program))) below = std::min(below, cost);
  for (size_t at = 0; at < tests.size() && size_of(program) < problem.space.max_literals; ++at) {
    Body& body = program[tests[at].first].body;
    body.push_back(tests[at].second);
    below = least_cost(tester, objective, program, tests.subspan(at + 1), below);
    body.pop_back();
  }
  return below;
}

TEST(NoisyProgramWalk, FindsTheCheapestMember) {
  uint32_t with_tests = 0;
  for (uint32_t seed = 0; seed < reference::seeds(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::string text = walked_stems.at(seed % walked_stems.size());
    const Task task = guarded_graph(random, text, 10);
    eval::Problem problem = task.parts().problems[0];
    Space space = problem.space;
    Program stems = ProgramText(problem.files, {text}).to_rules(space);
    problem.space.max_literals = size_of(stems) + 3;
    eval::Tester tester(problem, {});
    const combine::Objective objective{
        .noisy = true, .per_literal = 2, .per_positive = 2 + seed % 3, .per_negative = 3 + seed % 2};
    const int64_t least = least_cost(tester, objective, stems, tests_for(space, stems), INT32_MAX);
    const auto walk = [&](int64_t most_cost) {
      return NoisyProgramWalk(tester, stems, UINT32_MAX, objective, most_cost).run();
    };
    const ProgramChoice::Result hopeless = walk(least - 1);
    EXPECT_EQ(hopeless.exhausted_size, ProgramChoice::any_size);
    EXPECT_FALSE(hopeless.solution);
    const ProgramChoice::Result found = walk(least + seed % 4 * 10);
    EXPECT_EQ(found.exhausted_size, 0);
    Program cheapest = found.solution.value_or(stems);
    EXPECT_EQ(least_cost(tester, objective, cheapest, {}, INT32_MAX), least);
    with_tests += size_of(cheapest) > size_of(stems) ? 1 : 0;
  }
  EXPECT_GE(with_tests, reference::quota(20));
}

// With `batch` off, the solver gives each member, and learns nothing from derivations.
TEST(ProgramWalk, LeavesTheOptimumOfGuardedRecursions) {
  reference::Fired fired{prune::Pruner::program_families, prune::Pruner::wrong_derivation};
  for (uint32_t seed = 0; seed < reference::seeds(12) && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    const Task task = guarded_graph(random, walked_stems.at(seed % 3));
    eval::Problem problem = task.parts().problems[0];
    problem.space.invented_arity = 0;
    problem.space.max_rules = 2;
    problem.space.max_literals = 8;
    problem.memory.unwalked_steps = 0;
    LearnOptions options;
    options.anytime = false;
    const combine::Candidate batched = reference::search_once(problem, options, &fired).best;
    options.pruning.batch = false;
    const combine::Candidate plain = reference::search_once(problem, options).best;
    EXPECT_EQ(std::pair(batched.tp, batched.size), std::pair(plain.tp, plain.size)) << seed;
  }
}

TEST(Guards, GiveATooGeneralRecursionTheVariablesAndTestsThatItLacks) {
  const Task task = Task::from_text(
      "head([H|_],H). tail([_|T],T). empty([]). next(1,2). next(2,3). next(3,4).",
      "pos(f([1],[2])). pos(f([2,1],[3,2])). pos(f([3,3,2],[4,4,3])). neg(f([1],[3])). neg(f([2,1],[3,1])).",
      "head_pred(f,2). body_pred(head,2). body_pred(tail,2). body_pred(empty,1). body_pred(next,2). "
      "enable_recursion. "
      "direction(f,(in,in)). direction(head,(in,out)). direction(tail,(in,out)). direction(empty,(in,)). "
      "direction(next,(in,out)).");
  const eval::Problem& problem = task.parts().problems[0];
  Space space = problem.space;
  const auto read = [&](const std::string& guards) {
    return ProgramText(problem.files,
                       {"f(A,B):- empty(A),empty(B). f(A,B):- tail(A,C),tail(B,D),f(C,D)" + guards + "."})
        .to_rules(space);
  };
  const Program same_length = read("");
  reference::FirstRound round(problem, {},
                              {shape_of(space, same_length), prune::Role::whole, size_of(same_length)});
  uint64_t steps = 0;
  EXPECT_EQ(canonical(with_guards(round.context(), same_length, steps).value_or(same_length)),
            canonical(read(",head(A,E),head(B,F),next(E,F)")));
}

}  // namespace
}  // namespace musper::family
