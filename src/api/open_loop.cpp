#include "api/open_loop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "api/program_text.hpp"
#include "logic/canonical.hpp"
#include "musper/error.hpp"
#include "search/describe.hpp"

namespace musper {

LoopStep describe_step(const eval::Problem& problem, const prune::Job& job, const prune::TracedStep& step) {
  constexpr auto roles =
      std::to_array<const char*>({"disjunct", "whole", "violator", "counted", "conjunct", "guess"});
  constexpr auto kinds = std::to_array<const char*>(
      {"specialisation", "generalisation", "redundancy", "dead_rule", "redundant_literal", "idle_literal",
       "unpaid_literal", "implied_literal", "mergeable", "equality", "family", "polarised", "no_last_step",
       "within", "program_family"});
  static_assert(roles.size() == static_cast<size_t>(prune::Role::guess) + 1);
  static_assert(kinds.size() == static_cast<size_t>(prune::Kind::excluded_rule),
                "no step gives that kind, or those after it");

  LoopStep described{job.size,
                     roles.at(static_cast<size_t>(job.role)),
                     search::describe_program(problem, step.hypothesis),
                     step.fate,
                     {},
                     {}};
  if (step.fate == Fate::candidate)
    described.score = search::score_of(problem, size_of(step.hypothesis), step.tp, step.fp);
  for (const prune::Constraint& constraint : step.constraints) {
    described.constraints.push_back({kinds.at(static_cast<size_t>(constraint.excluded.kind)),
                                     search::describe_program(problem, constraint.excluded.pattern),
                                     constraint.musp});
  }
  return described;
}

ExcludedPattern read_exclusion(const eval::Problem& problem, const LearnOptions& options,
                               const Exclusion& exclusion) {
  Space space = problem.space;
  for (const auto& [is_used, feature] : {std::pair(options.join, "--join"),
                                         {problem.files.head_keys.size() > 1, "several head_preds"},
                                         {space.has_open_places(), "constants or thresholds"}}) {
    if (is_used)
      throw InputError(fmt::format("an observer's constraints are not supported together with {}", feature));
  }
  const Program pattern = ProgramText(problem.files, exclusion.program).to_rules(space);
  const auto refuse_if = [&](bool is_wrong, const char* cause) {
    if (is_wrong) throw InputError(exclusion.program.name, 0, cause);
  };
  const auto is_invented = [&](Literal literal) { return literal.predicate() > space.target; };
  refuse_if(pattern.empty(), "a constraint needs a program with a rule");
  for (const Rule& rule : pattern) {
    refuse_if((!rule.headless() && is_invented(rule.head)) || std::ranges::any_of(rule.body, is_invented),
              "a constraint cannot name an invented predicate, whose name is arbitrary");
  }
  refuse_if(pattern[0].headless() && !exclusion.with_extensions,
            "a headless rule is excluded only with its extensions");
  refuse_if(pattern.size() > 1 && exclusion.with_extensions,
            "only one rule can be excluded with its extensions");
  refuse_if(pattern.size() > 1 && !has_inner_calls(pattern),
            "rules that do not call each other are hypotheses of their own, so exclude them one by one");
  return {canonical(pattern), exclusion.with_extensions};
}

}  // namespace musper
