// Programs that are grown from proofs must be in the space, and have the counts that are claimed.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "anytime/anytime.hpp"
#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "encode/generator.hpp"
#include "logic/membership.hpp"
#include "musper/stages.hpp"
#include "search/describe.hpp"
#include "support/exhaustive.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

namespace musper::anytime {
namespace {

/// Until it has a complete program of that size, or has had the attempts.
combine::Candidate grown(const eval::Problem& problem, int size, int attempts) {
  LearnOptions options;
  options.solver = cadical_solver();
  const bias::Constraints constraints =
      bias::ground_constraints(problem.files.bias, problem.space, problem.space.rule_shape(1));
  Anytime anytime(problem, options, constraints);
  const auto is_reached = [&] {
    return anytime.best().tp == std::ssize(problem.positives) && anytime.best().size <= size;
  };
  while (attempts-- > 0 && !is_reached()) anytime.attempt();
  return anytime.best();
}

/// The search is random, and its time to an answer has a heavy tail, so it gets ample attempts.
void expect_to_reach(const Task& task, int size) {
  const eval::Problem& problem = task.parts().together ? *task.parts().together : task.parts().problems[0];
  const std::string text =
      fmt::format("{}\n", fmt::join(search::describe_program(problem, grown(problem, size, 5000)), "\n"));
  const Score score = test(task, {text}).score;
  EXPECT_EQ(score.fn + score.fp, 0) << text;
  EXPECT_LE(score.size, size) << text;
}

TEST(ProgramSearch, NeverBeatsTheOptimumAndOftenMeetsIt) {
  using namespace reference;
  uint32_t met = 0;
  uint32_t with_calls = 0;
  for (uint32_t seed = 0; seed < seeds(40) && !HasFailure(); ++seed) {
    SmallTask task = random_task(seed, seed % 2 == 0 ? Flavour::recursion : Flavour::invention);
    const Task loaded = load(task);
    const eval::Problem& problem = loaded.parts().problems[0];
    if (!ProgramSearch::suits(problem, {})) continue;
    const LearnOptions options;
    uint64_t steps = 0;
    combine::Candidate best;
    ProgramSearch search(problem, options, steps);
    // The first attempt may be only a look at the functions.
    for (int attempt = 0; attempt < 2; ++attempt)
      search.run(1'000'000, [&](const combine::Candidate& program) { best = program; });
    if (best.size == 0) continue;
    const Rules rules = search::describe_program(problem, best);
    SCOPED_TRACE(fmt::format("{}{}", describe(task, seed), fmt::join(rules, "\n")));
    const int64_t least = least_cost(task, false);
    const Counts counts = count(task, task.read(rules));
    EXPECT_EQ(std::tuple(counts.size, counts.fn, counts.fp),
              std::tuple(best.size, static_cast<int>(problem.positives.size()) - best.tp, 0));
    EXPECT_GE(counts.cost(false), least);
    met += counts.cost(false) == least ? 1 : 0;
    with_calls += has_inner_calls(best.program) ? 1 : 0;
  }
  EXPECT_GE(met, quota(12));
  EXPECT_GE(with_calls, quota(3));
}

TEST(ProgramSearch, FindsAMapWithALongStep) {
  expect_to_reach(
      Task::from_text(
          "nil([]). split([H|T],H,T). build([H|T],H,T). double(X,Y):- integer(X), Y is 2*X. next(X,Y):- "
          "integer(X), Y is X+1.",
          "pos(f([3],[14])). pos(f([10,1],[42,6])). pos(f([5,0,8],[22,2,34])). neg(f([3],[])). "
          "neg(f([4,1],[18,5])). neg(f([2,1],[9,6])).",
          "head_pred(f,2). enable_recursion. max_vars(8). max_body(7). type(f,(list,list)). "
          "direction(f,(in,out)).\n"
          "body_pred(nil,1). type(nil,(list,)). direction(nil,(out,)).\n"
          "body_pred(split,3). type(split,(list,int,list)). direction(split,(in,out,out)).\n"
          "body_pred(build,3). type(build,(list,int,list)). direction(build,(out,in,in)).\n"
          "body_pred((double;next),2). type((double;next),(int,int)). direction((double;next),(in,out))."),
      10);
}

TEST(ProgramSearch, FindsTargetsThatCallEachOther) {
  std::string background = "start(0).";
  std::string examples;
  for (int n = 0; n < 12; ++n) {
    background += fmt::format(" before({},{}).", n + 1, n);
    for (int rest = 0; rest < 3; ++rest)
      examples += fmt::format("{}(r{}({})).\n", n % 3 == rest ? "pos" : "neg", rest, n);
  }
  expect_to_reach(Task::from_text(background, examples,
                                  "head_pred((r0;r1;r2),1). body_pred(start,1). body_pred(before,2). "
                                  "enable_mutual_recursion. max_clauses(4). max_body(3)."),
                  11);
}

TEST(ProgramSearch, SplitsARuleThatIsTooLong) {
  std::string background = "end(a4). end(b3). end(c5).";
  for (const char chain : {'a', 'b', 'c'}) {
    for (int at = 0; at < 5; ++at) background += fmt::format(" next({0}{1},{0}{2}).", chain, at, at + 1);
  }
  expect_to_reach(
      Task::from_text(
          background,
          "pos(f(a0)). pos(f(c1)). neg(f(b0)). neg(f(c0)). neg(f(a1)). neg(f(a2)). neg(f(a3)). neg(f(a4)).",
          "head_pred(f,1). body_pred(next,2). body_pred(end,1). enable_pi. max_body(3). max_vars(4)."),
      8);
}

TEST(MetaInterpreter, FindsChainsOfInventions) {
  for (const auto& [file, size] :
       {std::pair("metagol-long-plan/crane.pl", 15), {"metagol-six-generations/stud.pl", 13}})
    expect_to_reach(Task::load(TaskPaths::in(testing_support::source_folder() / "tests/anytime" / file)),
                    size);
}

TEST(Membership, HoldsForWhatTheSolverGenerates) {
  using namespace reference;
  uint32_t programs = 0;
  for (uint32_t seed = 0; seed < seeds(30) && !HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, seed % 2 == 0 ? Flavour::recursion : Flavour::invention);
    const Task loaded = load(task);
    const Space& space = loaded.parts().problems[0].space;
    for (const Shape& shape : space.program_shapes(5 + static_cast<int>(seed % 2), false)) {
      encode::Generator generator(cadical_solver(), space, shape, {}, {}, {});
      for (int left = 20; left > 0; --left, ++programs) {
        const std::optional<Program> program = generator.next(shape[0].body);
        if (!program) break;
        EXPECT_FALSE(objection_to(space, *program)) << describe(task, seed);
      }
    }
  }
  EXPECT_GE(programs, quota(300));
}

TEST(Membership, NamesWhatIsToBlame) {
  using enum Objection::Cause;
  const Task task = Task::from_text("e(a,b). c(a,red).", "pos(f(a,b)).",
                                    "head_pred(f,2). body_pred((e;c),2). enable_recursion. max_body(3). "
                                    "max_vars(4). type((f;e),(n,n)). type(c,(n,hue)). "
                                    "direction(f,(in,out)). direction(e,(in,out)).");
  for (const auto& [text, cause] :
       {std::pair("f(A,B):- e(A,B),e(A,C),e(C,B),e(B,C).", max_body),
        {"f(A,B):- e(A,C),e(C,D),c(B,E).", max_vars},
        {"f(A,B):- c(A,B).", types},
        {"f(A,B):- e(B,A).", directions},
        {"f(A,B):- e(A,B),c(C,D).", unconnected},
        {"f(A,B):- e(A,C).", unused_variable},
        {"f(A,B):- e(A,C),f(C,B).", no_base_rule},
        {"f(A,B):- e(A,B). f(A,B):- f(A,C),f(C,B).", recursive_calls},
        {"f(A,B):- e(A,B). f(A,B):- e(A,C),e(C,B). f(A,B):- e(A,C),f(C,B).", max_rules}}) {
    Space space = task.parts().problems[0].space;
    const Program program = ProgramText(task.parts().files, {text}).to_rules(space);
    EXPECT_EQ(objection_to(space, program).value_or(Objection{undefined}).cause, cause) << text;
  }
}

}  // namespace
}  // namespace musper::anytime
