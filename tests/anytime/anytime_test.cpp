// The anytime search proves nothing, but what it finds must be in the space and have the counts that it
// claims.
#include "anytime/anytime.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "api/task_parts.hpp"
#include "search/describe.hpp"
#include "search/shape_bias.hpp"
#include "support/exhaustive.hpp"
#include "support/product.hpp"

namespace musper::anytime {
namespace {

struct Found {
  Rules program;
  Score score;
  uint64_t improved_at = 0;
};

Found after_attempts(const Task& task, const LearnOptions& options, int attempts) {
  const eval::Problem& problem = task.parts().problems[0];
  search::ShapeBiases biases(problem, {});
  Anytime anytime(problem, options, biases.of(problem.space.rule_shape(1)).constraints);
  for (int attempt = 0; attempt < attempts; ++attempt) anytime.attempt();
  return {search::describe_program(problem, anytime.best()), search::score_of(problem, anytime.best()),
          anytime.improved_at()};
}

LearnOptions with_solver(bool noisy, bool join) {
  LearnOptions options;
  options.solver = cadical_solver({});
  options.noisy = noisy;
  options.join = join;
  return options;
}

TEST(Anytime, NeverBeatsTheOptimumAndOftenMeetsIt) {
  using namespace reference;
  uint32_t met = 0;
  for (uint32_t seed = 0; seed < seeds(100) && !HasFailure(); ++seed) {
    const bool noisy = seed % 2 == 1;
    SmallTask task = random_task(seed, seed % 5 == 0 ? Flavour::recursion : Flavour::rules, noisy);
    const Found found = after_attempts(load(task), with_solver(noisy, false), 6);
    SCOPED_TRACE(fmt::format("{}{}", describe(task, seed), fmt::join(found.program, "\n")));
    const Clauses program = task.read(found.program);
    const Counts counts = count(task, program);
    EXPECT_EQ(std::tie(counts.size, counts.fn, counts.fp),
              std::tie(found.score.size, found.score.fn, found.score.fp));
    EXPECT_EQ(found.improved_at > 0, !program.empty());
    EXPECT_GE(counts.cost(noisy), least_cost(task, noisy));
    met += counts.cost(noisy) == least_cost(task, noisy) ? 1 : 0;
    std::set<Clause> allowed;
    for (const Clause& rule : all_rules(task, task.target, false, 0)) allowed.insert(normal_form(task, rule));
    for (const Clause& rule : program)
      EXPECT_TRUE(rule.calls(task.target) > 0 || allowed.contains(normal_form(task, rule)));
  }
  EXPECT_GE(met, quota(100 / 2));
}

TEST(Anytime, JoinsRecursivePartsAndRepeats) {
  std::mt19937 random(1);
  std::string examples;
  for (int example = 0; example < 150; ++example) {
    std::vector<char> word(8);
    for (char& letter : word) letter = "abcde"[random() % 5];
    const auto has = [&](char letter) { return std::ranges::count(word, letter) > 0; };
    examples +=
        fmt::format("{}(f([{}])).\n", has('a') && has('b') && has('c') ? "pos" : "neg", fmt::join(word, ","));
  }
  const Task task = Task::from_text("head([H|_],H). tail([_|T],T). a(a). b(b). c(c). d(d).", examples,
                                    "head_pred(f,1). body_pred(head,2). body_pred(tail,2). "
                                    "body_pred((a;b;c;d),1). enable_recursion. max_vars(3). "
                                    "max_body(3). type((f),(list,)). type(head,(list,item)). "
                                    "type(tail,(list,list)). type((a;b;c;d),(item,)). "
                                    "direction((head;tail),(in,out)). direction((f;a;b;c;d),(in,)).");
  const Found found = after_attempts(task, with_solver(false, true), 4);
  EXPECT_EQ(found.score.mdl(), 22);
  EXPECT_EQ(test(task, {fmt::format("{}", fmt::join(found.program, "\n"))}).score, found.score);
  EXPECT_EQ(after_attempts(task, with_solver(false, true), 4).program, found.program);
}

}  // namespace
}  // namespace musper::anytime
