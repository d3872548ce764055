#include "eval/tester.hpp"

#include <algorithm>

#include "eval/hooks.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {

void Tester::load(const Program& program) {
  program_ = program;
  observer_ = nullptr;
  head_ = !program.empty() && program[0].headless() ? program[0].head : problem_.space.head();
  plan_ = plan_with_values(head_, first_bits(head_.arity()));
  logical_ = plan_[0].complete &&
             (printed_mode() == plan_[0].mode || planner_.plan(program_, head_, printed_mode())[0].complete);
  for (size_t other = 1;
       head_ == problem_.space.head() && other <= problem_.space.inputs_of_other_targets.size(); ++other)
    logical_ = logical_ && plan_[other].complete;
  // The steps of a negated rule must be all of it, or else they bound nothing.
  const auto is_incomplete = [](const Routine& routine) { return !routine.complete; };
  by_resolution_ =
      problem_.space.negates_inventions && std::any_of(plan_.begin() + 1, plan_.end(), is_incomplete);
  restart();
  clauses_.clear();
  inner_calls_ = pure_residue_ = met_irregular_call_ = false;
  for (Routine& routine : plan_) {
    for (RulePlan& rule : routine.rules) {
      pure_residue_ = pure_residue_ || !rule.pure.empty();
      for (const Step& step : rule.steps)
        inner_calls_ = inner_calls_ || (step.routine >= 0 && step.negated == nullptr);
    }
  }
}

Plan Tester::plan_with_values(Literal head, ArgSet mode) {
  Plan plan = planner_.plan(program_, head, mode);
  for (Routine& routine : plan) {
    for (RulePlan& rule : routine.rules) {
      for (const Constant& constant : rule.constants) rule.values.push_back(oracle_.constant(constant.text));
    }
  }
  return plan;
}

/// The steps alone, without any residue. The join's status tells whether a failure is final.
bool Tester::run_plan(const Term* args, uint64_t budget, uint64_t room, uint32_t routine) {
  join_.start(budget);
  room_ = room;
  if (inner_calls_) return fixpoint_.solve(args, 1, room, routine) > 0;

  return join_.proves(plan_[routine], args, solution_);
}

bool Tester::proves(const Program& program, Literal head, const Term* args) {
  program_ = program;
  plan_ = plan_with_values(head, first_bits(head.arity()));
  inner_calls_ = true;
  restart();
  fixpoint_.set_oversize(Fixpoint::Oversize::cuts_off);
  return run_plan(args, problem_.background.budgets.example,
                  problem_.positives.room(problem_.positives.size() - 1));
}

bool Tester::proves_negated(const Step& step, const Term* args) {
  if (!step.negated->recursive && observer_ == nullptr) return join_.proves(*step.negated, args);
  const auto [entry, added] = under_negation_.try_emplace(step.literal.predicate(), join_,
                                                          observer_ != nullptr ? *observer_ : nullptr);
  if (added) entry->second.load(plan_);
  // The step may be of another plan, for other modes of the target. Each has the same routine for it.
  const auto is_called = [&](const Routine& routine) {
    return routine.head == step.negated->head && routine.mode == step.mode;
  };
  const auto routine = static_cast<uint32_t>(std::ranges::find_if(plan_, is_called) - plan_.begin());
  const uint32_t wanted = observer_ != nullptr ? UINT32_MAX : 1;
  return entry->second.solve(args, wanted, room_, routine) > 0 && observer_ == nullptr;
}

bool Tester::run_steps(const ExampleSet& examples, size_t i, uint64_t budget) {
  const ArgSet mode = examples.mode(i);
  const uint32_t target = examples.target(i);
  if (mode == plan_[target].mode) return run_plan(examples.args(i), budget, examples.room(i), target);
  auto run = open_runs_.find(mode);
  if (run == open_runs_.end()) run = open_runs_.try_emplace(mode, plan_with_values(head_, mode), join_).first;
  Tuple key{};
  project(examples.args(i), head_.arity(), mode, key.data());
  join_.start(budget);
  return run->second.fixpoint.solve(key.data(), 1, examples.room(i)) > 0;
}

/// Whether the arguments that are not ground are distinct variables, so that any answer fits them.
bool Tester::is_plain(const ExampleSet& examples, size_t i) const {
  if (examples.mode(i) == plan_[examples.target(i)].mode) return true;
  const TermStore& terms = problem_.background.database.terms;
  const std::span args(examples.args(i), static_cast<size_t>(head_.arity()));
  return std::ranges::all_of(args, [&](Term arg) {
    return terms.ground(arg) || (terms.is_variable(arg) && std::ranges::count(args, arg) == 1);
  });
}

const prolog::Procedures& Tester::clauses(PrologForm form, Literal head, ArgSet mode) {
  const auto [entry, added] = clauses_.try_emplace({form, head, mode});
  if (added)
    entry->second =
        prolog_clauses(oracle_.terms(), problem_, planner_.plan_for_prolog(program_, head, mode), form);
  return entry->second;
}

Truth Tester::resolve(PrologForm form, Term goal, uint64_t budget) {
  const prolog::Query query{goal, budget, form == PrologForm::logical_part,
                            &clauses(form, head_, printed_mode())};
  const prolog::Run run = oracle_.machine().prove(query);
  inferences_ += run.steps;
  // Only a recursive call can have fewer arguments bound than the rule was ordered for.
  if (run.waiting && form != PrologForm::logical_part && !inner_calls_)
    problem_.background.database.refuse(*run.waiting);
  const prolog::Ending ending = run.ending;
  return ending == prolog::Ending::satisfied   ? Truth::yes
         : ending == prolog::Ending::exhausted ? Truth::no
                                               : Truth::unknown;
}

uint64_t Tester::resolution_budget(uint64_t room) const {
  return inner_calls_ ? tuning::inferences_per_goal * room : problem_.background.budgets.call;
}

Truth Tester::entails(const ExampleSet& examples, size_t i) {
  fixpoint_.set_oversize(Fixpoint::Oversize::cuts_off);
  if (problem_.rejects_errors && &examples == &problem_.positives)
    return resolve(PrologForm::as_printed, examples[i].atom, resolution_budget(examples.room(i)));
  if (by_resolution_)
    return resolve(PrologForm::errors_fail, examples[i].atom, resolution_budget(examples.room(i)));
  const bool found = run_steps(examples, i, problem_.background.budgets.example);
  if (found && logical_ && is_plain(examples, i)) return Truth::yes;
  if (!found && join_.status() == CallStatus::complete) return Truth::no;
  if (logical_ && join_.status() == CallStatus::cut_off) return Truth::unknown;
  met_irregular_call_ = met_irregular_call_ ||
                        (join_.status() == CallStatus::irregular && problem_.background.has_inexact_modes);
  return resolve(PrologForm::errors_fail, examples[i].atom, resolution_budget(examples.room(i)));
}

size_t Tester::skip_missed(const ExampleSet& examples, size_t i, size_t end) {
  if (program_.size() != 1 || plan_.size() != 1 || inner_calls_ || problem_.rejects_errors ||
      !program_[0].constants.empty() || plan_[0].rules.size() != 1)
    return i;
  const Steps& steps = plan_[0].rules[0].steps;
  const int arity = head_.arity();
  // An example fails as the one before it did, if they agree on the variables to blame.
  VarSet blame = 0;
  for (const size_t first = i; i < end && examples.mode(i) == plan_[0].mode; ++i) {
    const Term* const args = examples.args(i);
    VarSet differing = 0;
    for (int v = 0; v < arity; ++v) differing |= std::exchange(solution_[v], args[v]) != args[v] ? bit(v) : 0;
    if (i > first && (differing & blame) == 0) continue;
    join_.start(problem_.background.budgets.example);
    bool found = false;
    blame = join_.run(steps.data(), steps.data() + steps.size(), solution_, [&] {
      found = true;
      return VarSet{0};
    });
    if (found || join_.status() != CallStatus::complete) break;
  }
  return i;
}

Truth Tester::could_entail(const ExampleSet& examples, size_t i, uint64_t budget) {
  if (by_resolution_) return Truth::unknown;
  // Otherwise some specialisation may be run by resolution, which has no limit on terms.
  const bool all_by_joins = problem_.background.all_calls_exact && problem_.space.datalog;
  fixpoint_.set_oversize(all_by_joins ? Fixpoint::Oversize::is_left_out : Fixpoint::Oversize::cuts_off);
  const bool found = run_steps(examples, i, budget);
  if (!found) return join_.status() == CallStatus::complete ? Truth::no : Truth::unknown;
  // Pure literals that no step could call may still fail, which only unification can show.
  if (!pure_residue_ || inner_calls_) return Truth::yes;
  return resolve(PrologForm::logical_part, examples[i].atom, tuning::side_inferences) == Truth::no
             ? Truth::no
             : Truth::yes;
}

bool Tester::could_be_satisfied() {
  if (!run_plan(nullptr, problem_.background.budgets.example / 16, 0))
    return join_.status() != CallStatus::complete;
  return !pure_residue_ ||
         resolve(PrologForm::logical_part, literal_term(oracle_.terms(), problem_.space, head_),
                 tuning::side_inferences) != Truth::no;
}

bool Tester::observe(const ExampleSet& examples, size_t i, const Fixpoint::Observer& observer,
                     Fixpoint::Oversize oversize) {
  Fixpoint fixpoint(join_, observer);
  fixpoint.load(plan_);
  fixpoint.set_oversize(oversize);
  join_.start(problem_.background.budgets.example);
  room_ = examples.room(i);
  under_negation_.clear();
  observer_ = &observer;
  fixpoint.solve(examples.args(i), UINT32_MAX, room_, examples.target(i));
  observer_ = nullptr;
  under_negation_.clear();
  return join_.status() == CallStatus::complete;
}

bool Tester::observe_a_proof(const ExampleSet& examples, size_t i, const Fixpoint::Observer& observer) {
  Fixpoint fixpoint(join_, observer, Fixpoint::Shown::as_they_come);
  fixpoint.load(plan_);
  join_.start(problem_.background.budgets.example / 4);
  return fixpoint.solve(examples.args(i), 1, examples.room(i), examples.target(i)) > 0;
}

Coverage Tester::cover(const ExampleSet& examples, int enough) {
  Coverage coverage{Bitset(examples.size())};
  for (size_t i = 0; i < examples.size() && enough > 0 && !coverage.cut_off; ++i) {
    const Truth truth = entails(examples, i);
    coverage.cut_off = truth == Truth::unknown;
    if (truth != Truth::yes) continue;
    coverage.covered.set(i);
    --enough;
  }
  return coverage;
}

bool Tester::runs_away() {
  const bool undecided =
      inner_calls_ && problem_.positives.size() > 0 && entails(problem_.positives, 0) == Truth::unknown;
  restart();
  return undecided;
}

/// As with `f(A):- f(B),\+ inv1(A,B).`, which resolution enters again and again.
bool Tester::never_fails() const {
  const auto begins_with_itself = [&](const RulePlan& rule) {
    return rule.constants.empty() && !rule.steps.empty() &&
           rule.steps[0].literal.predicate() == head_.predicate();
  };
  return by_resolution_ &&
         std::ranges::any_of(planner_.plan_for_prolog(program_, head_, printed_mode())[0].rules,
                             begins_with_itself);
}

TestResult Tester::test(int tolerance, bool functional_test) {
  if ((std::ssize(problem_.negatives) > tolerance && never_fails()) || runs_away()) return {false, true};
  Coverage negatives = cover(problem_.negatives, tolerance + 1);
  const bool inconsistent = negatives.covered.count() > tolerance;
  if (inconsistent || negatives.cut_off)
    return {inconsistent, !inconsistent, false, {}, std::move(negatives.covered)};
  Coverage positives = cover(problem_.positives);
  const bool accepted =
      !positives.cut_off && (!functional_test || functional()) &&
      passes_hooks(problem_, oracle_, program_, positives.covered.count(), negatives.covered.count());
  return {false, positives.cut_off, accepted, std::move(positives.covered), std::move(negatives.covered)};
}

bool Tester::has_other_output(size_t positive) {
  const ExampleSet& examples = problem_.positives;
  TermStore& terms = oracle_.terms();
  const Literal head = problem_.space.head_of(problem_.space.target + examples.target(positive));
  // Without a direction, the last argument is the output.
  const ArgSet inputs = has_bit(problem_.directed, static_cast<int>(examples.target(positive)))
                            ? problem_.space.inputs_of(head.predicate())
                            : first_bits(head.arity()) >> 1U;
  Tuple key{};
  Tuple outputs{};
  project(examples.args(positive), head.arity(), inputs, key.data());
  const size_t width = project(examples.args(positive), head.arity(), ~inputs, outputs.data());
  if (width == 0 || examples.mode(positive) != first_bits(head.arity())) return false;
  if (const Plan plan = plan_with_values(head, inputs); plan[0].complete) {
    Fixpoint fixpoint(join_);
    fixpoint.load(plan);
    join_.start(problem_.background.budgets.example);
    room_ = examples.room(positive);
    const uint32_t count = fixpoint.solve(key.data(), 2, examples.room(positive));
    return count > 1 || join_.status() != CallStatus::complete ||
           (count == 1 && !std::equal(outputs.begin(), outputs.begin() + width, fixpoint.last_answer()));
  }
  std::vector<Term> args = terms.args(examples[positive].atom);
  for_each_bit(first_bits(head.arity()) & ~inputs,
               [&](int at) { args[at] = terms.variable(static_cast<uint32_t>(at)); });
  const Term goal = terms.compound(terms.name(examples[positive].atom), args);
  prolog::Machine& machine = oracle_.machine();
  const prolog::Query query{goal, resolution_budget(examples.room(positive)), false,
                            &clauses(PrologForm::errors_fail, head, inputs)};
  return machine.solve(query, [&] { return machine.instance(goal) == examples[positive].atom; }).ending !=
         prolog::Ending::exhausted;
}

bool Tester::functional() {
  TermStore& terms = oracle_.terms();
  const Term checker = terms.atom("non_functional");
  const bool has_checker = problem_.background.database.find_defined(prolog::key_of(checker, 1)) != nullptr;
  const ExampleSet& examples = problem_.positives;
  const bool own_test_only = problem_.files.bias.functional;
  for (size_t i = 0; i < examples.size(); ++i) {
    if (!own_test_only && has_other_output(i)) return false;
    if (!has_checker) continue;
    const prolog::Query query{terms.compound(checker, {examples[i].atom}), problem_.background.budgets.call,
                              false, &clauses(PrologForm::errors_fail, head_, problem_.space.target_inputs)};
    const prolog::Ending ending = oracle_.machine().prove(query).ending;
    if (ending == prolog::Ending::satisfied || (own_test_only && ending == prolog::Ending::undecided))
      return false;
  }
  return true;
}

}  // namespace musper::eval
