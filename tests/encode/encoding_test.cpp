#include <gtest/gtest.h>

#include "support/exhaustive.hpp"
#include "support/product.hpp"

namespace reference {
namespace {

/// Hands the encoding to a solver and blocks each model's choice of shape and literals.
std::vector<musper::Rules> all_models(const musper::Encoding& encoding) {
  const std::unique_ptr<musper::Solver> solver = musper::cadical_solver()();
  for (const auto& clause : encoding.clauses()) solver->add_clause(clause);
  const std::map<int, std::string> named = encoding.variable_names();
  std::vector<musper::Rules> programs;
  while (solver->solve({}, {}) == musper::Solver::Answer::satisfiable) {
    std::vector<int> model;
    std::vector<int> another;
    for (int variable = 1; variable <= encoding.variables(); ++variable) {
      if (!solver->value(variable)) continue;
      model.push_back(variable);
      if (named.contains(variable)) another.push_back(-variable);
    }
    programs.push_back(encoding.decode(model));
    solver->add_clause(another);
  }
  return programs;
}

std::set<Clauses> encoded(SmallTask task, int size) {
  std::set<Clauses> programs;
  for (const musper::Rules& rules : all_models(musper::Encoding(load(task), size))) {
    Clauses program = task.read(rules);
    for (Clause& clause : program) clause = normal_form(task, clause);
    programs.insert(program);
  }
  return programs;
}

std::set<Clauses> enumerated(const SmallTask& task, int size) {
  std::set<Clauses> programs;
  const Clauses steps = task.recursion ? all_rules(task, task.target, true, 1) : Clauses();
  for (const Clause& base : all_rules(task, task.target, false, 0)) {
    if (base.size() == size) programs.insert({normal_form(task, base)});
    for (const Clause& step : steps) {
      if (base.size() + step.size() == size)
        programs.insert({normal_form(task, base), normal_form(task, step)});
    }
  }
  return programs;
}

TEST(Encoding, ModelsAreTheHypothesesUpToRenaming) {
  size_t compared = 0;
  for (uint32_t seed = 0; seed < seeds(120) && !HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, seed % 3 == 0 ? Flavour::recursion : Flavour::rules);
    SCOPED_TRACE(describe(task, seed));
    const int largest = std::min(task.max_literals, task.recursion ? 5 : std::min(4, task.max_body + 1));
    for (int size = 2; size <= largest; ++size) {
      const std::set<Clauses> expected = enumerated(task, size);
      EXPECT_TRUE(encoded(task, size) == expected) << "size " << size;
      compared += expected.size();
    }
  }
  EXPECT_GE(compared, quota(5000));
}

musper::Task list_task() {
  return musper::Task::from_text(
      "head([H|_],H). tail([_|T],T). empty([]). one(1).", "pos(f([1],1)).",
      "head_pred(f,2). body_pred(head,2). body_pred(tail,2). body_pred(empty,1). body_pred(one,1).\n"
      "max_vars(3). max_body(3). enable_recursion.\n"
      "direction(f,(in,out)). direction(head,(in,out)). direction(tail,(in,out)).");
}

/// Whether a model is left that is the program. Ruling the program out then changes the number of models.
bool allows(const std::vector<std::pair<musper::ConstraintKind, std::string>>& constraints,
            const std::string& program, int size) {
  musper::Encoding encoding(list_task(), size);
  for (const auto& [kind, pattern] : constraints) encoding.constrain(kind, {pattern});
  const size_t before = all_models(encoding).size();
  encoding.constrain(musper::ConstraintKind::generalisation, {program});
  return all_models(encoding).size() < before;
}

using musper::ConstraintKind;

TEST(Constraints, SpecialisationRulesOutLongerBodies) {
  const auto constraint = std::pair(ConstraintKind::specialisation, "f(A,B):- tail(A,C),empty(C).");
  EXPECT_TRUE(allows({}, "f(A,B):- tail(A,C),empty(C),head(A,B).", 4));
  EXPECT_FALSE(allows({constraint}, "f(A,B):- tail(A,C),empty(C),head(A,B).", 4));
  EXPECT_FALSE(allows({constraint}, "f(A,B):- tail(A,B),empty(B).", 3));
  EXPECT_TRUE(allows({constraint}, "f(A,B):- tail(A,B),empty(A).", 3));
}

TEST(Constraints, AHeadlessPatternMatchesAnyVariables) {
  const auto constraint = std::pair(ConstraintKind::specialisation, ":- empty(X),head(X,Y).");
  EXPECT_FALSE(allows({constraint}, "f(A,B):- empty(A),head(A,B).", 3));
  EXPECT_FALSE(allows({constraint}, "f(A,B):- tail(A,C),empty(C),head(C,B).", 4));
  EXPECT_TRUE(allows({constraint}, "f(A,B):- empty(B),head(A,B).", 3));
}

TEST(Constraints, GeneralisationRulesOutAddedRules) {
  const auto constraint = std::pair(ConstraintKind::generalisation, "f(A,B):- head(A,B).");
  EXPECT_FALSE(allows({constraint}, "f(A,B):- head(A,B). f(A,B):- tail(A,C),f(C,B).", 5));
  EXPECT_TRUE(allows({constraint}, "f(A,B):- head(A,B),one(B).", 3));
}

// The paper's examples of redundant programs.
TEST(Constraints, RedundancyKeepsABaseRuleThatRecursionCanReach) {
  const auto constraint = std::pair(ConstraintKind::redundancy, "f(A,B):- head(A,B).");
  EXPECT_TRUE(allows({constraint}, "f(A,B):- head(A,B),one(B). f(A,B):- tail(A,C),f(C,B).", 6));
  EXPECT_FALSE(allows({constraint}, "f(A,B):- head(A,B),one(B).", 3));
}

TEST(Constraints, RedundancyRulesOutARecursiveRuleThatContainsTheMusp) {
  const std::string program = "f(A,B):- head(A,B). f(A,B):- head(A,B),tail(A,C),f(C,B).";
  EXPECT_TRUE(allows({}, program, 6));
  EXPECT_FALSE(allows({{ConstraintKind::redundancy, "f(A,B):- head(A,B)."}}, program, 6));
  EXPECT_FALSE(allows({{ConstraintKind::redundancy, "f(A,B):- tail(A,C)."}}, program, 6));
}

TEST(Encoding, RefusesWhatIsNoModel) {
  const musper::Encoding encoding(list_task(), 3);
  EXPECT_THROW(static_cast<void>(encoding.decode(std::vector{1})), musper::InputError);
  EXPECT_THROW(static_cast<void>(encoding.decode(std::vector{INT32_MIN})), musper::InputError);
  EXPECT_THROW(musper::Encoding(list_task(), 99), musper::InputError);
}

TEST(Encoding, ManyVariablesStillGiveConnectedDirectedRules) {
  std::string background;
  for (int node = 0; node < 9; ++node)
    background += "edge(" + std::to_string(node) + "," + std::to_string(node + 1) + "). ";
  const musper::Result result = musper::learn(musper::Task::from_text(
      background, "pos(f(0)). neg(f(1)).",
      "head_pred(f,1). body_pred(edge,2). direction(edge,(in,out)). direction(f,(in,)). max_vars(10)."));
  EXPECT_EQ(result.status, musper::Status::optimal);
  EXPECT_EQ(result.score.size, 10);
}

}  // namespace
}  // namespace reference
