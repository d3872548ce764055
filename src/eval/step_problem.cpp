#include "eval/step_problem.hpp"

#include <cassert>

#include "eval/closed_world.hpp"

namespace musper::eval {
namespace {

Background with_own_positives(const Problem& problem) {
  std::vector<Relation> own;
  own.emplace_back(problem.files.head_keys[problem.first_head], problem.files.bias.heads[problem.first_head],
                   problem.positives_of(0), false);
  return {problem.background, std::move(own)};
}

}  // namespace

// The table takes the target's number, so a body is the same in both spaces.
StepProblem::StepProblem(const Problem& recursive, const std::optional<TupleSet>& negatives)
    : recursive_(recursive.space),
      background_(with_own_positives(recursive)),
      problem_(recursive.files, background_, recursive.first_head, {}) {
  assert((negatives || has_closed_world(recursive)) && !recursive_.has_other_targets() &&
         recursive_.given.empty() && "the positives are all that its recursive calls hold of");
  if (negatives) problem_.negatives.replace_by(*negatives);
  problem_.memory = recursive.memory.within(megabytes(1024));
  Space& space = problem_.space;
  space.max_vars = recursive_.max_vars;
  space.max_body = recursive_.max_body;
  space.singletons = recursive_.singletons;
  space.rule_bounds = {};
  space.recursion = false;
  space.max_recursive_calls = recursive_.max_recursive_calls;
  space.has_own_positives = true;
  space.invented_arity = 0;
  space.predicates.resize(space.target + 1);
  const TupleSet& table = *background_.relations.back().table();
  for (uint32_t positive = 0; positive < problem_.positives.size(); ++positive) {
    assert(problem_.positives[positive].atom == recursive.positives[positive].atom);
    if (table.find(problem_.positives.args(positive)) == positive_of_row_.size())
      positive_of_row_.push_back(positive);
  }
}

std::optional<GroundRule> StepProblem::grounded(const Rule& rule, const Bitset& covers,
                                                Tester& tester) const {
  Rule calls;
  std::ranges::copy_if(rule.body, std::back_inserter(calls.body),
                       [&](Literal literal) { return literal.predicate() == recursive_.target; });
  GroundRule ground{rule.size(), calls.body.size()};
  if (calls.body.empty()) {
    covers.for_each([&](size_t positive) { ground.conclusions.push_back(static_cast<uint32_t>(positive)); });
    return ground;
  }
  const TupleSet& table = *background_.relations.back().table();
  const RulePlan plan = tester.planner().plan(rule);
  assert(plan.residue.empty() && "a table can be called in any mode");
  const VarSet wanted = calls.body_vars();
  Join& join = tester.join();
  Bindings bindings{};
  TupleSet seen;
  std::vector<uint32_t> premises(ground.calls);
  bool is_complete = true;
  covers.for_each([&](size_t positive) {
    if (!is_complete) return;
    std::copy_n(problem_.positives.args(positive), rule.head.arity(), bindings.begin());
    seen.reset(ground.calls);
    join.start(background_.budgets.example);
    join.run(plan.steps.data(), plan.steps.data() + plan.steps.size(), bindings, [&] {
      std::ranges::transform(calls.body, premises.begin(), [&](Literal call) {
        Tuple args{};
        for (int at = 0; at < call.arity(); ++at) args[at] = bindings[call.arg(at)];
        return positive_of_row_[table.find(args.data())];
      });
      if (std::ranges::count(premises, positive) == 0 && seen.insert(premises.data()).second) {
        ground.conclusions.push_back(static_cast<uint32_t>(positive));
        ground.premises.insert(ground.premises.end(), premises.begin(), premises.end());
      }
      return wanted;
    });
    is_complete = join.status() == CallStatus::complete &&
                  sizeof(uint32_t) * ground.premises.size() <= problem_.memory.family;
  });
  return is_complete ? std::optional(std::move(ground)) : std::nullopt;
}

}  // namespace musper::eval
