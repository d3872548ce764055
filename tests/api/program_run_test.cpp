#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "musper/musper.hpp"

namespace musper {
namespace {

constexpr int graph_nodes = 20;

/// Random edges, with every pair of nodes as a positive.
Task all_pairs(uint32_t seed, double evaluation_scale) {
  std::mt19937 random(seed);
  std::string facts = "red(0). link(A,B):- edge(B,A). ";
  std::string examples;
  for (int from = 0; from < graph_nodes; ++from) {
    facts += fmt::format("edge({},{}). ", from, random() % graph_nodes);
    for (int to = 0; to < graph_nodes; ++to) examples += fmt::format("pos(f({},{})). ", from, to);
  }
  TaskOptions options;
  options.evaluation_scale = evaluation_scale;
  return Task::from_text(facts, examples, "head_pred(f,2). body_pred(edge,2).", options);
}

TEST(ProgramRun, TakesTheLeastModelOfDatalogWhereTablingRunsOutOfSteps) {
  const Text program{R"(
      f(A,B):- edge(A,B).
      f(A,B):- f(A,C),f(C,B).
      f(A,B):- near(A,C),red(C),link(B,D),edge(D,3).
      near(A,B):- f(B,A).
  )"};
  for (uint32_t seed = 0; seed < 5; ++seed) {
    const TestReport tabled = test(all_pairs(seed, 1), program);
    const TestReport materialised = test(all_pairs(seed, 1e-5), program);
    EXPECT_GT(tabled.score.tp, graph_nodes);
    EXPECT_THAT(materialised.undecided, testing::IsEmpty());
    EXPECT_EQ(materialised.missed, tabled.missed);
    EXPECT_EQ(materialised.tabled, tabled.tabled);
  }
}

TEST(ProgramRun, NamesEveryExampleOnWhichNoRemedyHelps) {
  const TestReport report = test(all_pairs(0, 1e-4), {"f(0,_):- !. f(A,B):- f(s(A),B)."});
  EXPECT_EQ(report.score.tp, graph_nodes);
  EXPECT_EQ(report.undecided.size(), graph_nodes * (graph_nodes - 1));
}

}  // namespace
}  // namespace musper
