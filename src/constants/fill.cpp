#include "constants/fill.hpp"

#include "constants/program_filler.hpp"

namespace musper::constants {
namespace {

Body repeatable_in(const Space& space, const Rule& skeleton) {
  Body repeatable;
  for (const Literal literal : skeleton.body) {
    const Traits& traits = space.predicates[literal.predicate()].traits;
    if (traits.opening && !traits.numerical) repeatable.push_back(literal);
  }
  return repeatable;
}

/// Fills the program with each choice of a skeleton for the rules that `skeletons` does not have yet.
void fill_each(const prune::Context& context, const Program& program, std::vector<Skeleton>& skeletons,
               prune::Findings& findings) {
  if (skeletons.size() == program.size()) return try_values(context, skeletons, findings);
  for (Skeleton& skeleton : Skeleton::of(context.space, program[skeletons.size()])) {
    skeletons.push_back(std::move(skeleton));
    fill_each(context, program, skeletons, findings);
    skeletons.pop_back();
  }
}

/// Fills the rule with each way of making up the job's size from the `repeatable` literals.
void fill_with_repeats(const prune::Context& context, Rule& rule, std::span<const Literal> repeatable,
                       prune::Findings& findings) {
  if (rule.size() == context.job.size) {
    const bias::Constraints& constraints = context.bias.constraints;
    if (constraints.admits(context.space, rule)) fill_program(context, {rule}, findings);
    return;
  }
  for (size_t at = 0; at < repeatable.size(); ++at) {
    rule.body.push_back(repeatable[at]);
    fill_with_repeats(context, rule, repeatable.subspan(at), findings);
    rule.body.pop_back();
  }
}

}  // namespace

void fill_program(const prune::Context& context, const Program& hypothesis, prune::Findings& findings) {
  std::vector<Skeleton> skeletons;
  fill_each(context, hypothesis, skeletons, findings);
}

void fill_rule(const prune::Context& context, Rule skeleton, prune::Findings& findings) {
  const Space& space = context.space;
  // A stem need not follow the directions by itself.
  Rule with_constants = skeleton;
  for_each_bit(space.underused(skeleton), [&](int v) {
    with_constants.constants.push_back({static_cast<Var>(v), ""});
  });
  if (space.metarules.empty() && space.lacking(with_constants) != 0) return;
  const Body repeatable = repeatable_in(space, skeleton);
  fill_with_repeats(context, skeleton, {repeatable.data(), repeatable.size()}, findings);
}

bool can_repeat(const Space& space, const Rule& skeleton) { return !repeatable_in(space, skeleton).empty(); }

}  // namespace musper::constants
