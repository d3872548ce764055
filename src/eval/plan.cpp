#include "eval/plan.hpp"

#include <algorithm>

namespace musper::eval {

Step::Step(Literal called, VarSet bound)
    : literal(called),
      mode(called.mode(bound)),
      inputs(called.vars() & bound),
      outputs(called.vars() & ~bound) {
  input_count = static_cast<uint8_t>(std::popcount(mode));
  for (int i = 0, in = 0; i < called.arity(); ++i)
    vars[has_bit(mode, i) ? in++ : input_count + output_count++] = called.arg(i);
}

/// Plans every routine that the query needs. Each starts with the best that can be assumed of it, and
/// all are planned again whenever one turns out worse.
class Planner::Pass {
 public:
  Pass(const Planner& planner, const Program& program, bool one_mode)
      : background_(planner.background_), space_(planner.space_), one_mode_(one_mode), program_(&program) {}

  Plan run(Literal head, ArgSet mode) {
    const auto calls_target = [&](const Rule& rule) { return rule.calls(space_.target); };
    if (!space_.given.empty() && head.predicate() != Rule::no_head &&
        (space_.has_given_recursion() || std::ranges::any_of(*program_, calls_target))) {
      with_given_ = *program_;
      std::ranges::copy(space_.given, std::back_inserter(with_given_));
      program_ = &with_given_;
    }
    return plan_all(head, mode);
  }

  Plan plan_all(Literal head, ArgSet mode) {
    routine_for(head, mode);
    for (PredicateId id = space_.target + 1; head == space_.head() && id <= space_.last_target(); ++id)
      routine_for(space_.head_of(id), first_bits(space_.predicates[id].arity));
    do {
      changed_ = false;
      for (size_t at = 0; at < plan_.size(); ++at) plan_routine(at);
    } while (changed_);
    // The inventions' modes may stem from an order that was chosen for more bound arguments than are left.
    if (const ArgSet weakest = plan_[0].mode; weakest != mode) {
      plan_.clear();
      return plan_all(head, weakest);
    }
    for (Routine& routine : plan_) {
      for (RulePlan& rule : routine.rules) {
        for (Step& step : rule.steps) {
          step.negated = space_.is_negated_in(rule.head, step.literal) ? &plan_[step.routine] : nullptr;
          routine.recursive = routine.recursive || step.literal.predicate() == rule.head.predicate();
        }
      }
    }
    return std::move(plan_);
  }

  RulePlan plan_rule(const Rule& rule, VarSet& bound) {
    RulePlan plan{rule.head, {}, rule.body, {}, rule.constants};
    head_ = rule.head;
    constants_ = rule.constant_vars();
    bound |= constants_;
    Body& left = plan.residue;
    while (!left.empty()) {
      size_t best = 0;
      Rank least = rank(left[0], bound);
      for (size_t i = 1; i < left.size() && least != Rank{Tier::test, 0}; ++i) {
        if (const Rank other = rank(left[i], bound); other < least) {
          least = other;
          best = i;
        }
      }
      if (least.first == Tier::inexact) break;
      if (one_mode_) best = supplier_of(left, best, bound);
      Step& step = plan.steps.emplace_back(left[best], bound);
      left.erase(left.begin() + static_cast<ptrdiff_t>(best));
      if (space_.background(step.literal.predicate())) {
        step.index = background_.relations[step.literal.predicate()].mode(step.mode).index;
      } else {
        step.routine = routine_for(step.literal, step.mode);
        step.outputs = step.literal.vars(plan_[step.routine].outputs) & ~bound;
      }
      bound |= step.outputs;
    }
    order_residue(plan, bound);
    for (const Literal literal : left) {
      if (space_.is_negated_in(head_, literal)) routine_for(literal, first_bits(literal.arity()));
      // A predicate that is handed over is taken to get all but its last argument.
      for (const PredicateId id :
           one_mode_ ? space_.predicates[literal.predicate()].traits.passes : std::vector<PredicateId>())
        routine_for(space_.head_of(id), first_bits(std::max(1, space_.predicates[id].arity - 1)));
    }
    return plan;
  }

 private:
  enum class Tier : uint8_t { test, follows_on, own_call, stands_apart, doubtful_own_call, inexact };
  using Rank = std::pair<Tier, double>;

  [[nodiscard]] int find(Literal call, ArgSet mode) const {
    for (size_t at = 0; at < plan_.size(); ++at) {
      if (plan_[at].head.predicate() == call.predicate() && (one_mode_ || plan_[at].mode == mode))
        return static_cast<int>(at);
    }
    return -1;
  }

  int routine_for(Literal call, ArgSet mode) {
    const int known = find(call, mode);
    if (known < 0) {
      plan_.push_back(
          {Literal::head(call.predicate(), call.arity()), mode, first_bits(call.arity()) & ~mode, true, {}});
      return static_cast<int>(plan_.size()) - 1;
    }
    if (Routine& routine = plan_[known]; !is_subset(routine.mode, mode)) {
      routine.outputs |= routine.mode & ~mode;
      routine.mode &= mode;
      changed_ = true;
    }
    return known;
  }

  [[nodiscard]] Rank rank(Literal literal, VarSet bound) const {
    const ArgSet mode = literal.mode(bound);
    const ArgSet unbound = first_bits(literal.arity()) & ~mode;
    if (space_.is_negated_in(head_, literal)) return {unbound == 0 ? Tier::test : Tier::inexact, 2};
    if (!space_.background(literal.predicate())) {
      const int known = find(literal, mode);
      const ArgSet inputs = space_.is_target(literal.predicate()) ? space_.inputs_of(literal.predicate()) : 0;
      const bool doubtful =
          (known >= 0 && !one_mode_ && !plan_[known].complete) || (mode == 0 && unbound != 0);
      // Fewest missing inputs, then fewest unbound arguments, then the earliest bound ones.
      const double cost = 1e6 * std::popcount(inputs & unbound) + 1e4 * std::popcount(unbound) + mode;
      return {doubtful ? Tier::doubtful_own_call : Tier::own_call, cost};
    }
    const Relation& relation = background_.relations[literal.predicate()];
    if (!relation.declaration().passed.empty()) return {Tier::inexact, 0};
    // The other tests may keep away the values on which this one raises an error.
    if (unbound == 0) return {Tier::test, relation.may_raise_errors() ? 1 : 0};
    const Mode& call = relation.mode(mode);
    if (call.use != Use::exact || (one_mode_ && call.check == Check::cuts)) return {Tier::inexact, 0};
    // A constant is as cheap as a test, but a single rule's steps should show how it hangs together.
    const bool apart = is_subset(literal.vars(mode), constants_) && (program_->empty() || !call.single);
    // Every rule has a stem that follows the directions, so it takes fewer families if they keep to those.
    const bool turned = program_->empty() && !relation.declaration().allows(mode);
    return {call.preferred && !apart ? Tier::follows_on : Tier::stands_apart, call.fanout * (turned ? 2 : 1)};
  }

  /// Prolog makes the inexact calls last, unless a call of the program's own needs what one of them gives.
  [[nodiscard]] size_t supplier_of(const Body& left, size_t next, VarSet bound) const {
    const Literal call = left[next];
    if (space_.background(call.predicate())) return next;
    const ArgSet inputs =
        space_.is_target(call.predicate()) ? space_.inputs_of(call.predicate()) : first_bits(call.arity());
    for (size_t at = 0; at < left.size() && !is_subset(call.vars(inputs), bound); ++at) {
      if (!space_.background(left[at].predicate())) continue;
      const Mode& mode = background_.relations[left[at].predicate()].mode(left[at].mode(bound));
      if (mode.use == Use::inexact || (mode.use == Use::exact && mode.check == Check::cuts)) return at;
    }
    return next;
  }

  /// A logical call may still be endless against its direction, so the directions come first.
  void order_residue(RulePlan& plan, VarSet bound) const {
    const VarSet ground = bound;
    const auto is_pure = [&](Literal literal) {
      return !space_.is_negated_in(head_, literal) &&
             background_.relations[literal.predicate()].mode(literal.mode(ground)).use == Use::pure;
    };
    const auto key = [&](Literal literal) {
      if (space_.is_negated_in(head_, literal)) return std::tuple(true, true, Use::unusable, INT32_MAX);
      const Relation& relation = background_.relations[literal.predicate()];
      const ArgSet mode = literal.mode(bound);
      return std::tuple(!relation.declaration().allows(mode), !is_pure(literal), relation.mode(mode).use,
                        std::popcount(literal.vars() & ~bound));
    };
    for (auto next = plan.residue.begin(); next != plan.residue.end(); ++next) {
      std::iter_swap(next, std::min_element(next, plan.residue.end(),
                                            [&](Literal a, Literal b) { return key(a) < key(b); }));
      if (is_pure(*next)) plan.pure.push_back(*next);
      bound |= next->vars();
    }
  }

  void plan_routine(size_t at) {
    const Literal head = plan_[at].head;
    const ArgSet mode = plan_[at].mode;
    std::vector<RulePlan> rules;
    ArgSet outputs = first_bits(head.arity()) & ~mode;
    bool complete = true;
    for (const Rule& rule : *program_) {
      if (rule.head != head) continue;
      VarSet bound = head.vars(mode);
      rules.push_back(plan_rule(rule, bound));
      rules.back().number = static_cast<size_t>(&rule - program_->data());
      outputs &= head.mode(bound);
      complete = complete && rules.back().residue.empty() && is_subset(head.vars(), bound);
      for (const Step& step : rules.back().steps)
        complete = complete && (step.routine < 0 || plan_[step.routine].complete);
    }
    const auto is_base = [](const RulePlan& rule) {
      return std::all_of(rule.steps.begin(), rule.steps.end(),
                         [](const Step& step) { return step.routine < 0; });
    };
    if (!std::is_partitioned(rules.begin(), rules.end(), is_base))
      std::stable_partition(rules.begin(), rules.end(), is_base);
    Routine& routine = plan_[at];
    routine.rules = std::move(rules);
    if (routine.mode != mode) return;
    changed_ = changed_ || !is_subset(routine.outputs, outputs) || (routine.complete && !complete);
    routine.outputs &= outputs;
    routine.complete = routine.complete && complete;
  }

  const Background& background_;
  const Space& space_;
  bool one_mode_;
  const Program* program_;
  Program with_given_;
  Plan plan_;
  bool changed_ = false;
  /// Of the rule being planned.
  Literal head_;
  VarSet constants_ = 0;
};

Plan Planner::plan(const Program& program, Literal head, ArgSet mode) const {
  return Pass(*this, program, false).run(head, mode);
}

RulePlan Planner::plan(const Rule& rule, VarSet bound) const {
  return Pass(*this, {}, false).plan_rule(rule, bound);
}

Plan Planner::plan_for_prolog(const Program& program, Literal head, ArgSet mode) const {
  return Pass(*this, program, true).run(head, mode);
}

}  // namespace musper::eval
