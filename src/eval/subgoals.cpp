#include "eval/subgoals.hpp"

#include "logic/tuning.hpp"

namespace musper::eval {

const TupleSet* Subgoals::of(const Rule& recursion) {
  auto entry = known_.find(recursion);
  if (entry == known_.end()) {
    if (kept_ > tuning::subgoals_kept) known_.clear();
    kept_ = known_.empty() ? 0 : kept_;
    entry = known_.emplace(recursion, collect(recursion)).first;
    kept_ += 8 + (entry->second ? entry->second->size() : 0);
  }
  return entry->second ? &*entry->second : nullptr;
}

std::optional<TupleSet> Subgoals::collect(const Rule& recursion) {
  const int arity = recursion.head.arity();
  const Plan plan = planner_.plan({recursion}, recursion.head, first_bits(arity));
  if (plan.size() > 1 || !plan[0].complete) return std::nullopt;
  Steps steps = std::ranges::find(plan[0].rules, size_t{0}, &RulePlan::number)->steps;
  const auto own =
      std::find_if(steps.begin(), steps.end(), [](const Step& step) { return step.routine >= 0; });
  const Literal call = own->literal;
  // The steps after the call are left out, since the call is made whatever they find.
  steps.erase(own, steps.end());
  TupleSet goals(static_cast<size_t>(arity));
  for (const ExampleSet* examples : {&problem_.positives, &problem_.negatives}) {
    for (size_t example = 0; example < examples->size(); ++example) {
      size_t next = goals.size();
      const size_t limit = std::min<uint64_t>(tuning::subgoals_per_rule, next + examples->room(example) / 2);
      bool bounded = true;
      goals.insert(examples->args(example));
      join_.start(problem_.background.budgets.example / 4);
      const uint64_t most_procedure_steps =
          join_.procedure_steps() + tuning::steps_per_subgoal * examples->room(example) / 2;
      for (; bounded && next < goals.size(); ++next) {
        Bindings bindings{};
        std::copy_n(goals[next], arity, bindings.begin());
        join_.run(steps.data(), steps.data() + steps.size(), bindings, [&] {
          Tuple goal;  // filled below
          for (int i = 0; i < arity; ++i) goal[i] = bindings[call.arg(i)];
          goals.insert(goal.data());
          bounded = goals.size() <= limit && !join_.too_large(goal.data(), static_cast<size_t>(arity));
          return bounded ? call.vars() : 0;
        });
        bounded = bounded && join_.status() == CallStatus::complete &&
                  join_.procedure_steps() <= most_procedure_steps;
      }
      if (!bounded || goals.size() > tuning::subgoals_per_rule) return std::nullopt;
    }
  }
  return goals;
}

}  // namespace musper::eval
