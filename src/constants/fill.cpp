#include "constants/fill.hpp"

#include "constants/program_filler.hpp"
#include "constants/rule_filler.hpp"

namespace musper::constants {
namespace {

/// Fills the rule with each way of making up the job's size from the `repeatable` literals.
void fill_with_repeats(const prune::Context& context, Rule& rule, std::span<const Literal> repeatable,
                       prune::Findings& findings) {
  if (rule.size() == context.job.size) {
    const bool test_each = context.problem.rejects_errors || context.options.functional_test;
    for (const Skeleton& skeleton : Skeleton::of(context.problem.space, rule)) {
      if (test_each || !fill_rule(context, skeleton, findings)) fill_program(context, {skeleton}, findings);
    }
    return;
  }
  for (size_t at = 0; at < repeatable.size(); ++at) {
    rule.body.push_back(repeatable[at]);
    fill_with_repeats(context, rule, repeatable.subspan(at), findings);
    rule.body.pop_back();
  }
}

/// Fills the program with each choice of a skeleton for the rules that `skeletons` does not have yet.
void fill_each(const prune::Context& context, const Program& program, std::vector<Skeleton>& skeletons,
               prune::Findings& findings) {
  if (skeletons.size() == program.size()) return fill_program(context, skeletons, findings);
  for (Skeleton& skeleton : Skeleton::of(context.problem.space, program[skeletons.size()])) {
    skeletons.push_back(std::move(skeleton));
    fill_each(context, program, skeletons, findings);
    skeletons.pop_back();
  }
}

}  // namespace

void open(const prune::Context& context, const Program& hypothesis, family::Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  findings.constraints.push_back({{prune::Kind::generalisation, hypothesis}, prune::Scope::own_job});
  std::vector<Skeleton> skeletons;
  if (hypothesis.size() > 1) return fill_each(context, hypothesis, skeletons, findings);
  if (!Skeleton::of(context.problem.space, hypothesis[0]).empty())
    findings.opened.push_back({hypothesis[0], {}});
}

void settle(const prune::Context& context, family::Family family, family::Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  if (!family.stem.body.empty() && context.fails({family.stem})) return;
  std::vector<Literal> repeatable;
  for (const Literal literal : family.stem.body) {
    const std::optional<Opening>& opening = opening_of(context.problem.space, literal);
    if (opening && opening->kind == Opening::Kind::value) repeatable.push_back(literal);
  }
  fill_with_repeats(context, family.stem, repeatable, findings);
  if (!repeatable.empty()) findings.unfinished.push_back(std::move(family));
}

}  // namespace musper::constants
