#include "family/family.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>
#include <unordered_set>

#include "api/task_parts.hpp"

namespace musper::family {
namespace {

/// Each of 32 properties holds of most examples, whatever their label, so no rule replaces another.
Task pure_noise() {
  std::mt19937 random(1);
  std::string facts;
  std::string examples;
  std::string bias = "head_pred(f,1). max_vars(1). max_body(5).";
  for (int example = 0; example < 800; ++example)
    examples += fmt::format("{}(f({})).\n", example % 2 == 0 ? "pos" : "neg", example);
  for (int property = 0; property < 32; ++property) {
    bias += fmt::format(" body_pred(p{},1).", property);
    for (int example = 0; example < 800; ++example)
      facts += random() % 5 == 0 ? "" : fmt::format("p{}({}).\n", property, example);
  }
  return Task::from_text(facts, examples, bias);
}

TEST(Families, ManyCandidatesComeInPortionsAndNoneIsLost) {
  const Task task = pure_noise();
  const eval::Problem& problem = task.parts().problems[0];
  LearnOptions options;
  options.noisy = true;
  musp::Checker checker(problem, {});
  prune::Caches caches;
  const prune::ShapeBias bias;
  const prune::Job job{problem.space.rule_shape(5), prune::Role::part, 6, &bias, &problem.space};
  const combine::Combiner combiner(problem.space, {{}, Bitset(400), Bitset(400)}, options, {});
  const prune::Bounds bounds(problem, options, combiner, job.role, job.size, true, std::nullopt);
  std::unordered_set<uint64_t> rules;
  std::vector<Family> due{{{problem.space.head(), {}}, {}}};
  for (size_t at = 0; at < due.size(); ++at) {
    Findings findings;
    settle({problem, options, checker, caches, job, bounds}, due[at], findings);
    EXPECT_LT(combine::bytes_of(findings.candidates), size_t{50} << 20U);
    for (const combine::Candidate& rule : findings.candidates) rules.insert(ProgramHash{}(rule.program));
    std::ranges::move(findings.opened, std::back_inserter(due));
  }
  EXPECT_GT(due.size(), 1U);
  EXPECT_EQ(rules.size(), 32U * 31 * 30 * 29 * 28 / 120);
}

}  // namespace
}  // namespace musper::family
