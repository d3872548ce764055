#include "constants/stages.hpp"

namespace musper::constants {
namespace {

std::optional<eval::Step> exact_step(const eval::Background& background, Literal literal, VarSet bound) {
  eval::Step step(literal, bound);
  const eval::Mode& mode = background.relations[literal.predicate()].mode(step.mode);
  step.index = mode.index;
  return mode.use == eval::Use::exact ? std::optional(step) : std::nullopt;
}

void find_live_variables(std::vector<Stage>& stages) {
  VarSet needed = 0;
  for (size_t at = stages.size(); at-- > 0;) {
    Stage& stage = stages[at];
    stage.live = needed;
    const bool groups = stage.kind == Stage::Kind::group || stage.kind == Stage::Kind::magic;
    needed |= groups ? stage.places : (stage.step.inputs | stage.closed.inputs) & ~stage.places;
    needed &= ~stage.step.outputs;
  }
}

}  // namespace

std::optional<std::vector<Stage>> plan_stages(const eval::Tester& tester, const Skeleton& skeleton) {
  const eval::Problem& problem = tester.problem();
  // The order is that of a rule with its openings filled, whatever the values.
  Rule filled = skeleton.full;
  for_each_bit(skeleton.full.vars() & ~skeleton.open.vars(), [&](int v) {
    filled.constants.push_back({static_cast<Var>(v), ""});
  });
  const eval::RulePlan plan = tester.planner().plan(filled);
  if (!plan.residue.empty()) return std::nullopt;
  std::vector<Stage> stages;
  std::vector<Stage> sweeps;
  VarSet bound = 0;
  const auto bind = [&](VarSet vars) {
    for_each_bit(vars & ~bound & skeleton.magic, [&](int v) {
      stages.push_back({Stage::Kind::magic, bit(v)});
    });
    bound |= vars;
  };
  bind(skeleton.open.head.vars());
  for (const eval::Step& step : plan.steps) {
    const Literal full = step.literal;
    const auto at = static_cast<size_t>(std::ranges::find(filled.body, full) - filled.body.begin());
    const std::optional<Opening>& opening = opening_of(problem.space, skeleton.open.body[at]);
    const VarSet places = skeleton.places(at);
    if (!opening) {
      stages.push_back({Stage::Kind::join, 0, step});
    } else if (opening->kind != Opening::Kind::value) {
      sweeps.push_back({Stage::Kind::sweep, places, {}, step, *opening});
    } else if (const std::optional<eval::Step> open = exact_step(problem.background, full, bound)) {
      stages.push_back({Stage::Kind::join, 0, *open});
      stages.push_back({Stage::Kind::group, places});
    } else {
      stages.push_back({Stage::Kind::compare, places, eval::Step(full, bound), step});
    }
    bind(step.outputs);
  }
  stages.insert(stages.end(), sweeps.begin(), sweeps.end());
  find_live_variables(stages);
  return stages;
}

}  // namespace musper::constants
