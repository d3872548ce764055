#pragma once

#include <optional>

#include "eval/fixpoint.hpp"
#include "eval/one_step.hpp"
#include "eval/problem.hpp"
#include "eval/prolog_form.hpp"
#include "eval/subgoals.hpp"
#include "eval/test_memo.hpp"
#include "eval/used_instances.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {

enum class Truth : uint8_t { no, yes, unknown };

/// The examples of one sign that a program entails.
struct Coverage {
  Bitset covered;
  /// The test stopped at an example that exhausted its budget.
  bool cut_off = false;
};

/// A program's test on all the examples.
struct TestResult {
  /// It entails more negatives than are tolerated, so the test went no further.
  bool inconsistent = false;
  /// An example exhausted its budget.
  bool cut_off = false;
  /// Neither of those, no hook rejects it, and it is functional if it has to be. Only then are the sets
  /// complete. If it is inconsistent, they hold the negatives that showed it.
  bool accepted = false;
  Bitset positives = Bitset();
  Bitset negatives = Bitset();
};

/// Tests one program at a time. Each thread has its own.
class Tester {
 public:
  Tester(const Problem& problem, std::stop_token stop)
      : problem_(problem),
        oracle_(problem.background, std::move(stop), problem.trusts_cuts),
        planner_(problem.background, problem.space) {}

  Tester(const Tester&) = delete;

  /// A program for the target, or one headless rule.
  void load(const Program& program);
  /// Forgets what earlier examples derived, so that the next ones' budgets do not depend on them.
  void restart() {
    fixpoint_.load(plan_);
    fixpoint_.set_running_on(problem_.background.has_only_tables);
    open_runs_.clear();
    under_negation_.clear();
  }
  /// Whether what the program has been found to entail is known to bound what its specialisations entail.
  [[nodiscard]] bool logical() const { return logical_ && !met_irregular_call_; }
  /// Whether its examples share most of what they derive, until the next `restart`.
  [[nodiscard]] bool shares_work() const { return inner_calls_ && problem_.background.has_only_tables; }
  /// Whether it entails no less with further rules.
  [[nodiscard]] bool monotone() const {
    return !negates() && (logical() || !problem_.background.has_inexact_modes);
  }
  /// Whether it calls an invented predicate under negation.
  [[nodiscard]] bool negates() const {
    return !program_.empty() && std::ranges::any_of(plan_, [&](const Routine& routine) {
      return routine.head != head_ && problem_.space.is_negated(routine.head.predicate());
    });
  }

  /// What the program gives when it is run.
  Truth entails(const ExampleSet& examples, size_t i);
  /// Skips examples, up to `end`, that the program plainly does not entail. It may stop at any one, and is
  /// quicker than `entails` on each.
  size_t skip_missed(const ExampleSet& examples, size_t i, size_t end);
  /// Whether the steps of any predicate of a program succeed on ground arguments, within the budget of the
  /// largest positive. Afterwards no program is loaded.
  bool proves(const Program& program, Literal head, const Term* args);
  /// After one logical rule has entailed an example: the values of its variables.
  [[nodiscard]] const Bindings& solution() const { return solution_; }
  /// `no` only if neither the program nor any specialisation of it entails the example within its budget. It
  /// gives up after so many join steps.
  Truth could_entail(const ExampleSet& examples, size_t i, uint64_t budget);
  Truth could_entail(const ExampleSet& examples, size_t i) {
    return could_entail(examples, i, problem_.background.budgets.example);
  }
  /// Whether a recursion has met too large a term since the last call.
  bool take_truncation() { return fixpoint_.take_truncation(); }
  /// For a headless rule: false only if the background knowledge alone refutes its body.
  bool could_be_satisfied();

  /// Shows the observer every way in which a rule is used for the example. Negated calls are shown too, and
  /// taken to succeed. False if it could not see them all.
  bool observe(const ExampleSet& examples, size_t i, const Fixpoint::Observer& observer,
               Fixpoint::Oversize oversize = Fixpoint::Oversize::is_left_out);
  /// Shows it the uses up to the first proof of the example. False if a short search finds none.
  bool observe_a_proof(const ExampleSet& examples, size_t i, const Fixpoint::Observer& observer);

  /// Stops once `enough` examples are covered.
  Coverage cover(const ExampleSet& examples, int enough = INT32_MAX);
  /// Whether a recursion exhausts its budget on the first positive. The search has most often made those
  /// calls already, while on a negative it would have to build as many large terms again.
  bool runs_away();
  /// With `functional_test`, no positive example's inputs may lead to another output, and `non_functional/1`,
  /// if the background knowledge defines it, may reject none.
  TestResult test(int tolerance, bool functional_test);

  /// That test alone. Metagol's is only the one by `non_functional/1`.
  bool functional();

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Planner& planner() const { return planner_; }
  Oracle& oracle() { return oracle_; }
  TestMemo& test_memo() { return test_memo_; }
  Subgoals& subgoals() { return subgoals_; }
  UsedInstances& used_instances() { return used_instances_; }
  OneStep& one_step() { return one_step_; }
  Join& join() { return join_; }
  /// About what it has done, in the steps of a join. What remembered calls of procedures save is left out, so
  /// the difference over a `load` and its tests is the same on every run.
  [[nodiscard]] uint64_t steps() const { return join_.steps() + tuning::steps_per_inference * inferences_; }

 private:
  /// The evaluation of the examples that have variables at the same arguments.
  struct OpenRun {
    OpenRun(Plan own, Join& join) : plan(std::move(own)), fixpoint(join) { fixpoint.load(plan); }
    Plan plan;
    Fixpoint fixpoint;
  };

  [[nodiscard]] bool never_fails() const;
  Plan plan_with_values(Literal head, ArgSet mode);
  bool run_steps(const ExampleSet& examples, size_t i, uint64_t budget);
  [[nodiscard]] bool is_plain(const ExampleSet& examples, size_t i) const;
  [[nodiscard]] ArgSet printed_mode() const { return problem_.example_mode & first_bits(head_.arity()); }
  bool run_plan(const Term* args, uint64_t budget, uint64_t room, uint32_t routine = 0);
  const prolog::Procedures& clauses(PrologForm form, Literal head, ArgSet mode);
  Truth resolve(PrologForm form, Term goal, uint64_t budget);
  [[nodiscard]] uint64_t resolution_budget(uint64_t room) const;
  bool proves_negated(const Step& step, const Term* args);
  bool has_other_output(size_t positive);

  const Problem& problem_;
  Oracle oracle_;
  Planner planner_;
  TestMemo test_memo_{problem_.space, oracle_};
  Join join_{oracle_, [this](const Step& step, const Term* args) { return proves_negated(step, args); }};
  Fixpoint fixpoint_{join_};
  Subgoals subgoals_{problem_, planner_, join_};
  UsedInstances used_instances_{*this};
  OneStep one_step_{problem_, planner_, join_};
  Program program_;
  Literal head_;
  Plan plan_;
  Bindings solution_{};
  std::map<ArgSet, OpenRun> open_runs_;

  /// A negated predicate is solved apart from its callers, and never leads back to them.
  std::map<PredicateId, Fixpoint> under_negation_;
  /// Of the example in hand.
  uint64_t room_ = 0;
  uint64_t inferences_ = 0;
  const Fixpoint::Observer* observer_ = nullptr;
  bool logical_ = false;
  bool met_irregular_call_ = false;
  bool by_resolution_ = false;
  bool inner_calls_ = false;
  bool pure_residue_ = false;
  std::map<std::tuple<PrologForm, Literal, ArgSet>, prolog::Procedures> clauses_;
};

}  // namespace musper::eval
