#include "search/rule_choice.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <random>

#include "api/task_parts.hpp"
#include "support/inner_search.hpp"

namespace reference {
namespace {

using musper::search::Outcome;

/// Random edges of two kinds and red nodes, with a label on every pair: whether the program entails `f` of
/// it.
musper::Task closed_graph_task(uint32_t seed, uint32_t nodes, const std::string& program,
                               const std::string& bounds, double evaluation_scale = 1) {
  std::mt19937 random(seed);
  std::string facts;
  for (const char* const edge : {"e", "g"}) {
    for (uint32_t count = 0; count < 3 * nodes / 4; ++count) {
      const uint32_t from = random() % nodes;
      facts += fmt::format("{}({},{}). ", edge, from, random() % nodes);
    }
  }
  for (uint32_t node = 0; node < nodes; node += 1 + random() % 3) facts += fmt::format("red({}). ", node);
  const std::string bias =
      "head_pred(f,2). body_pred((e;g),2). body_pred(red,1). enable_recursion. " + bounds;
  std::string pairs;
  for (uint32_t pair = 0; pair < nodes * nodes; ++pair)
    pairs += fmt::format("f({},{}). ", pair / nodes, pair % nodes);
  const std::vector<std::optional<bool>> holds = musper::predict(
      musper::Task::from_text(facts, "pos(f(0,0)).", bias), {":- table f/2. " + program}, {pairs});
  std::string examples;
  for (uint32_t pair = 0; pair < nodes * nodes; ++pair)
    examples +=
        fmt::format("{}(f({},{})).\n", holds[pair] == true ? "pos" : "neg", pair / nodes, pair % nodes);
  musper::TaskOptions options;
  options.evaluation_scale = evaluation_scale;
  // An example may be given twice.
  return musper::Task::from_text(
      facts, examples + examples.substr(0, examples.find('\n', examples.size() / 8)), bias, options);
}

Outcome search_with_turns_every(uint64_t steps, const musper::Task& task, int threads, Fired& fired) {
  musper::eval::Problem problem = task.parts().problems[0];
  problem.memory.steps_between_choices = steps;
  if (threads > 1) problem.memory.unshared_steps = 0;
  musper::LearnOptions options;
  options.anytime = false;
  return tbb::task_arena(threads).execute([&] { return search_once(problem, options, &fired); });
}

TEST(RuleChoice, AgreesWithTheSearchForWholePrograms) {
  const std::array bases{"f(A,B):- e(A,B). ", "f(A,B):- e(A,B),red(B). ", "f(A,B):- e(C,A),g(C,B). "};
  const std::array recursions{"f(A,B):- f(B,A). ", "f(A,B):- f(A,C),f(C,B). ", "f(A,B):- g(A,C),f(C,B). ",
                              "f(A,B):- f(A,C),e(B,C),red(C). ", "f(A,B):- f(B,C),g(C,A). "};
  const std::array bounds{"", "max_recursive_calls(2). ",
                          "direction((f;e;g),(in,out)). direction(red,(in,)). max_recursive_calls(2). ",
                          "enable_pi. "};
  Fired fired{Pruner::proof_by_rule_choice};
  for (uint32_t seed = 0; seed < seeds(24); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    std::mt19937 random(seed);
    std::string program = bases.at(random() % bases.size());
    for (uint32_t rule = 0; rule < 1 + seed % 2; ++rule)
      program += recursions.at(random() % recursions.size());
    const size_t variant = random() % bounds.size();
    const musper::Task task = closed_graph_task(seed, 8, program,
                                                fmt::format("max_vars(3). max_body(3). max_clauses({}). {}",
                                                            variant == 3 ? 2 : 3, bounds.at(variant)));
    const Outcome whole = search_with_turns_every(UINT64_MAX, task, 1, fired);
    const Outcome chosen =
        search_with_turns_every(seed % 3 == 0 ? 1 : 100'000, task, 1 + static_cast<int>(seed / 2 % 2), fired);
    EXPECT_LE(chosen.status, musper::Status::incomplete);
    musper::eval::Tester tester(task.parts().problems[0], {});
    tester.load(chosen.best.program);
    EXPECT_EQ(tester.test(0, false).positives.count(), chosen.best.tp);
    const auto is_wider = [&](const Outcome& outcome) {
      return outcome.best.rules() > task.parts().problems[0].space.max_rules &&
             musper::has_inner_calls(outcome.best.program);
    };
    const auto rank = [](const Outcome& outcome) { return std::pair(-outcome.best.tp, outcome.best.size); };
    // No proof rests on the recursive programs of more rules than the bias has.
    EXPECT_TRUE(rank(chosen) <= rank(whole) || is_wider(whole));
    EXPECT_TRUE(rank(whole) <= rank(chosen) || is_wider(chosen));
  }
}

constexpr const char* four_rules =
    "f(A,B):- e(A,B),red(A). f(A,B):- f(B,A). f(A,B):- g(A,C),f(C,B),red(C). f(A,B):- e(A,C),e(C,D),g(D,B).";

TEST(RuleChoice, FindsARecursionOfFourRulesFromFewPrograms) {
  const musper::Task task = closed_graph_task(1, 30, four_rules, "max_vars(4). max_body(3). max_clauses(4).");
  Fired fired{Pruner::proof_by_rule_choice};
  const Outcome outcome = search_with_turns_every(100'000, task, 1, fired);
  EXPECT_EQ(outcome.status, musper::Status::optimal);
  EXPECT_EQ(outcome.best.size, 13);
  EXPECT_LT(outcome.statistics.sat_calls, 3000);
}

TEST(RuleChoice, TakesAProgramWhoseTestWouldRunOutOfSteps) {
  const musper::Task task =
      closed_graph_task(1, 30, "f(A,B):- e(A,B). f(A,B):- g(B,A). f(A,B):- f(A,C),f(C,B).",
                        "max_vars(3). max_body(2). max_clauses(3). max_recursive_calls(2).", 1e-4);
  Fired fired{Pruner::proof_by_rule_choice};
  const Outcome outcome = search_with_turns_every(1, task, 1, fired);
  EXPECT_EQ(outcome.best.tp, task.parts().problems[0].positives.size());
  EXPECT_EQ(outcome.best.size, 7);
  musper::eval::Tester tester(task.parts().problems[0], {});
  tester.load(outcome.best.program);
  EXPECT_TRUE(tester.test(0, false).cut_off);
}

TEST(RuleChoice, ProvesAUnionThatIsLargerThanAnyRecursiveProgram) {
  const musper::Task task = closed_graph_task(
      2, 30,
      "f(A,B):- e(A,B),red(A). f(A,B):- g(B,A),red(B). f(A,B):- e(A,C),g(C,B). f(A,B):- g(C,A),e(B,C).",
      "max_vars(3). max_body(3). max_clauses(2).");
  Fired fired{Pruner::proof_by_rule_choice};
  const Outcome chosen = search_with_turns_every(100'000, task, 1, fired);
  EXPECT_EQ(chosen.status, musper::Status::optimal);
  EXPECT_EQ(chosen.best.size, 12);
}

/// With few negatives, a smaller program may entail more than the positives.
TEST(RuleChoice, FindsARecursionAndProvesNothingWhereNegativesAreMissing) {
  const musper::Task task = closed_graph_task(1, 30, four_rules, "max_vars(4). max_body(3). max_clauses(4).");
  musper::eval::Problem problem = task.parts().problems[0];
  problem.negatives.leave_out(
      musper::those_where(problem.negatives.size(), [](size_t at) { return at % 2 == 0; }));
  musper::LearnOptions options;
  options.anytime = false;
  options.solver = musper::cadical_solver();
  musper::search::Watchdog watchdog(600, UINT64_MAX, {});
  musper::search::Observer observer;
  musper::prune::Tally tally;
  const musper::search::Run run{options, watchdog, observer, tally};
  musper::search::Explorer explorer(problem, musper::search::Strategy::of(problem, options), run);
  const auto choice = musper::search::RuleChoice::open(explorer);
  ASSERT_TRUE(choice);
  while (!choice->is_over()) EXPECT_FALSE(choice->take_turn());
  EXPECT_EQ(explorer.combiner().best().tp, problem.positives.size());
  EXPECT_EQ(explorer.combiner().best().size, 13);
}

/// Nothing derives f(c,c).
TEST(RuleChoice, LeavesATaskWithNoCompleteProgramToTheSearchBySize) {
  musper::TaskOptions options;
  options.max_literals = 5;
  const musper::Task task = musper::Task::from_text(
      "e(a,b).",
      "pos(f(a,b)). pos(f(b,a)). pos(f(c,c)). neg(f(a,a)). neg(f(b,b)). neg(f(a,c)). neg(f(c,a)). "
      "neg(f(b,c)). neg(f(c,b)).",
      "head_pred(f,2). body_pred(e,2). enable_recursion. max_vars(3). max_body(2).", options);
  Fired fired{};
  const Outcome outcome = search_with_turns_every(1, task, 1, fired);
  EXPECT_EQ(outcome.status, musper::Status::incomplete);
  EXPECT_EQ(std::pair(outcome.best.tp, outcome.best.size), std::pair(2, 4));
}

}  // namespace
}  // namespace reference
