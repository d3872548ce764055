// Tasks too large for exhaustive search. A planted program labels the examples, so the optimum costs no more
// than it does. And the optimum cannot depend on order, on names, or on which way round arguments stand.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>
#include <regex>

#include "support/product.hpp"

namespace musper {
namespace {

using Lines = std::vector<std::string>;

enum class Planted : uint8_t { unions, noise, recursion, invention, lists };

/// Its predicates are p_0, p_1 and so on, and its constants c_0 and so on. p_0 has two arguments.
struct PlantedTask {
  Lines background;
  Lines candidates;
  Lines bias;
  std::string program;
  Lines examples = {};
};

Task load(const PlantedTask& task) {
  const auto text = [](const Lines& lines) { return fmt::format("{}\n", fmt::join(lines, "\n")); };
  return Task::from_text(text(task.background), text(task.examples), text(task.bias));
}

PlantedTask on_a_graph(Planted kind, std::mt19937& random, uint32_t single_nodes = 70) {
  const bool pairs = kind == Planted::recursion || kind == Planted::invention;
  const uint32_t nodes = pairs ? 14 : single_nodes;
  PlantedTask task{{}, {}, {fmt::format("head_pred(f,{}).", pairs ? 2 : 1)}, ""};
  for (int predicate = 0; predicate < (pairs ? 4 : 7); ++predicate) {
    const bool binary = predicate < 3;
    task.bias.push_back(fmt::format("body_pred(p_{},{}).", predicate, binary ? 2 : 1));
    for (uint32_t fact = 0; fact < (binary ? nodes : nodes / 2); ++fact) {
      const auto first = random() % nodes;
      task.background.push_back(binary ? fmt::format("p_{}(c_{},c_{}).", predicate, first, random() % nodes)
                                       : fmt::format("p_{}(c_{}).", predicate, first));
    }
  }
  for (uint32_t at = 0; at < (pairs ? nodes * nodes : nodes); ++at)
    task.candidates.push_back(pairs ? fmt::format("f(c_{},c_{})", at / nodes, at % nodes)
                                    : fmt::format("f(c_{})", at));
  const auto fill = [&](std::string text) {  // each E becomes an edge, and each U a property
    for (size_t at = text.find_first_of("EU"); at != std::string::npos; at = text.find_first_of("EU"))
      text.replace(at, 1,
                   fmt::format("p_{}", text[at] == 'E' ? random() % 3 : 3 + random() % (pairs ? 1 : 4)));
    return text;
  };
  if (kind == Planted::recursion) {
    task.program = fill(":- table f/2.\nf(A,B) :- E(A,C), E(C,B).\nf(A,B) :- E(A,C), U(C), f(C,B).\n");
    task.bias.emplace_back("enable_recursion. max_vars(4). max_body(4).");
  } else if (kind == Planted::invention) {
    task.program = fill("f(A,B) :- g(A,C), g(C,B).\ng(A,B) :- p_0(A,B).\ng(A,B) :- E(B,A).\n");
    task.bias.emplace_back("enable_pi. max_clauses(3). max_vars(3). max_body(2).");
  } else {
    task.program = fill("f(A) :- E(A,B), E(B,C), U(C).\nf(A) :- E(B,A), U(B), U(A).\n");
    if (kind == Planted::unions) task.program += fill("f(A) :- U(A), E(A,B), U(B), E(C,B), U(C).\n");
    task.bias.emplace_back(kind == Planted::unions ? "max_vars(4). max_body(6)."
                                                   : "max_vars(3). max_body(4).");
  }
  return task;
}

PlantedTask on_lists(std::mt19937& random) {
  const std::string test = random() % 2 == 0 ? "p_2" : "p_3";
  PlantedTask task{{"p_0([_|T],T).", "p_1([H|_],H).", "p_2(N) :- 0 is N mod 2.", "p_3(N) :- N > 5.",
                    "p_4([]).", "p_5(A,B) :- (nonvar(B) -> B > 0 ; true), B is A + 1."},
                   {},
                   {"head_pred(f,2). enable_recursion. max_vars(4). max_body(4).",
                    "type(f,(list,int)). direction(f,(in,out)).",
                    "body_pred(p_0,2). direction(p_0,(in,out)). type(p_0,(list,list)).",
                    "body_pred(p_1,2). direction(p_1,(in,out)). type(p_1,(list,int)).",
                    "body_pred(p_2,1). direction(p_2,(in,)). type(p_2,(int,)).",
                    "body_pred(p_3,1). direction(p_3,(in,)). type(p_3,(int,)).",
                    "body_pred(p_4,1). direction(p_4,(in,)). type(p_4,(list,)).",
                    "body_pred(p_5,2). direction(p_5,(in,out)). type(p_5,(int,int))."},
                   fmt::format("f(A,B) :- p_1(A,C), {}(C), p_5(C,B).\nf(A,B) :- p_0(A,C), f(C,B).\n", test)};
  for (int example = 0; example < 60; ++example) {
    std::vector<uint32_t> list(1 + random() % 6);
    for (uint32_t& item : list) item = random() % 10;
    task.candidates.push_back(fmt::format("f([{}],{})", fmt::join(list, ","), random() % 11));
  }
  return task;
}

/// Labels the candidates by resolution, which shares nothing with the search. Gives the planted program's
/// cost.
int label(PlantedTask& task, int wrong_labels) {
  for (const std::string& atom : task.candidates) task.examples.push_back("pos(" + atom + ").");
  const TestReport report = test(load(task), {task.program});
  for (int at = 0; at < std::ssize(task.candidates); ++at) {
    const bool positive =
        (std::ranges::count(report.missed, task.candidates[at]) == 0) != (at < wrong_labels);
    task.examples[at].replace(0, 3, positive ? "pos" : "neg");
  }
  return report.score.size + wrong_labels;
}

PlantedTask disguised(PlantedTask task, std::mt19937& random) {
  const std::regex swapped(R"(p_0(,?)\(((?:\[[^\]]*\]|[^,()])+),([^,()]+)\))");
  const std::regex name(R"(\b([pc])_(\d)(\d*))");
  for (Lines* lines : {&task.background, &task.examples, &task.bias}) {
    for (std::string& line : *lines)
      line = std::regex_replace(std::regex_replace(line, swapped, "p_0$1($3,$2)"), name, "z$3x$2$1");
    std::shuffle(lines->begin(), lines->end(), random);
  }
  return task;
}

class PlantedProgram : public testing::TestWithParam<Planted> {};

TEST_P(PlantedProgram, BoundsTheOptimumWhateverTheDisguise) {
  for (uint32_t seed = 0; seed < std::max(1U, reference::seeds(5)); ++seed) {
    std::mt19937 random(seed);
    PlantedTask task = GetParam() == Planted::lists ? on_lists(random) : on_a_graph(GetParam(), random);
    LearnOptions options;
    options.noisy = GetParam() == Planted::noise;
    const int planted_cost = label(task, options.noisy ? 4 : 0);
    const Result result = learn(load(task), options);
    const Result other = learn(load(disguised(task, random)), options);
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, task.program));
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_LE(result.score.mdl(), planted_cost);
    EXPECT_EQ(other.status, Status::optimal);
    EXPECT_EQ(other.score.mdl(), result.score.mdl());
  }
}

// With this many positives the proof is tried on a few of them, and most tries fail until the longer of the
// planted rules is known.
TEST(PlantedNoise, BoundsChangeNoOptimum) {
  for (uint32_t seed = 0; seed < reference::seeds(40); ++seed) {
    std::mt19937 random(seed);
    PlantedTask task = on_a_graph(Planted::noise, random, 400);
    task.program += fmt::format("f(A) :- p_{}(A).\n", 3 + seed % 4);
    label(task, static_cast<int>(seed % 9));
    LearnOptions options;
    options.noisy = true;
    options.balanced = seed % 5 == 0;
    const Task loaded = load(task);
    const Result result = learn(loaded, options);
    EXPECT_EQ(result.status, Status::optimal) << seed;
    options.pruning.bound = false;
    const Score plain = learn(loaded, options).score;
    const int positives = options.balanced ? plain.tp + plain.fn : 1;
    const int negatives = options.balanced ? plain.tn + plain.fp : 1;
    const auto cost = [&](const Score& score) {
      return score.size * std::max(positives, negatives) + score.fn * negatives + score.fp * positives;
    };
    EXPECT_EQ(cost(result.score), cost(plain)) << seed;
  }
}

constexpr std::array kind_names = {"Unions", "Noise", "Recursion", "Invention", "Lists"};
INSTANTIATE_TEST_SUITE_P(Kinds, PlantedProgram,
                         testing::Values(Planted::unions, Planted::noise, Planted::recursion,
                                         Planted::invention, Planted::lists),
                         [](const auto& kind) { return kind_names.at(kind.index); });

}  // namespace
}  // namespace musper
