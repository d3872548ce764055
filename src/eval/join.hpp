#pragma once

#include <functional>

#include "eval/oracle.hpp"
#include "eval/plan.hpp"
#include "logic/stop.hpp"

namespace musper::eval {

using Bindings = std::array<Term, limits::variables>;

/// Nested-loop joins over background relations, with backjumping: when a literal fails, the join returns
/// straight to the last step that bound a variable to blame. So parts of a body that share only head
/// variables are never multiplied out.
class Join {
 public:
  /// Whether the predicate of a negated step holds of these arguments.
  using ProveNegated = std::function<bool(const Step&, const Term*)>;

  Join(Oracle& oracle, ProveNegated prove_negated)
      : oracle_(oracle), prove_negated_(std::move(prove_negated)) {}

  void start(uint64_t budget) {
    throw_if_stopped(oracle_.stop());
    steps_before_ = steps();
    granted_ = budget_ = static_cast<int64_t>(budget);
    status_ = CallStatus::complete;
  }
  /// Anything but `complete` means that the join was abandoned.
  [[nodiscard]] CallStatus status() const { return status_; }
  void abandon(CallStatus status) { status_ = status; }
  /// The steps spent on procedures, which is what building ever larger terms costs.
  [[nodiscard]] uint64_t procedure_steps() const { return procedure_steps_; }

  /// Calls `emit` for the solutions of the steps. It returns the variables whose other values it wants to
  /// see, none to stop. The result is the variables that could change the outcome.
  template <class Emit>
  VarSet run(const Step* step, const Step* end, Bindings& bindings, Emit&& emit) {
    if (step == end) return emit();
    const Answers answers = lookup(*step, bindings);
    if (status_ != CallStatus::complete) return 0;
    VarSet blame = step->inputs;
    const Term* values = answers.values;
    for (uint32_t i = 0; i < answers.count; ++i) {
      for (int out = 0; out < step->output_count; ++out)
        bindings[step->vars[step->input_count + out]] = *values++;
      const VarSet below = run(step + 1, end, bindings, emit);
      if ((below & step->outputs) == 0) return below;
      blame |= below & ~step->outputs;
    }
    return blame;
  }

  /// Whether the steps have a solution.
  bool exists(const Steps& steps, Bindings& bindings) {
    bool found = false;
    run(steps.data(), steps.data() + steps.size(), bindings, [&] {
      found = true;
      return VarSet{0};
    });
    return found;
  }

  /// Binds a rule's constants. False if one differs from the value that a variable in `given` has.
  static bool bind_constants(const RulePlan& rule, VarSet given, Bindings& bindings) {
    for (size_t at = 0; at < rule.values.size(); ++at) {
      const Var variable = rule.constants[at].variable;
      if (has_bit(given, variable) && bindings[variable] != rule.values[at]) return false;
      bindings[variable] = rule.values[at];
    }
    return true;
  }

  /// Whether some rule has a solution for a ground call. Any calls of the program's own must be negated.
  bool proves(const Routine& routine, const Term* args, Bindings& bindings) {
    for (int i = 0; i < routine.head.arity(); ++i) bindings[i] = args[i];
    return std::any_of(routine.rules.begin(), routine.rules.end(), [&](const RulePlan& rule) {
      return bind_constants(rule, routine.mode, bindings) && exists(rule.steps, bindings);
    });
  }
  [[gnu::noinline]] bool proves(const Routine& routine, const Term* args) {
    Bindings bindings{};
    return proves(routine, args, bindings);
  }

  [[gnu::always_inline]] Answers lookup(const Step& step, const Bindings& bindings) {
    const Answers answers = step.index != nullptr && step.index->is_dense()
                                ? step.index->lookup(bindings[step.vars[0]])
                                : search(step, bindings);
    spend();
    return answers;
  }

  /// The most nodes in one of the values.
  [[nodiscard]] uint32_t largest(const Term* values, size_t count) const {
    uint32_t most = 0;
    for (const Term value : std::span(values, count)) most = std::max(most, oracle_.terms().nodes(value));
    return most;
  }
  [[nodiscard]] bool too_large(const Term* values, size_t count) const {
    return largest(values, count) > oracle_.background().budgets.term_nodes;
  }

  /// All the steps that it has ever taken.
  [[nodiscard]] uint64_t steps() const { return steps_before_ + static_cast<uint64_t>(granted_ - budget_); }

  void spend() {
    if (--budget_ < 0) status_ = CallStatus::cut_off;
    if ((budget_ & 0xFFFF) == 0) throw_if_stopped(oracle_.stop());
  }

 private:
  [[gnu::noinline]] Answers search(const Step& step, const Bindings& bindings) {
    std::array<Term, limits::arity> key;  // not cleared: this is the innermost loop
    key[0] = 0;
    for (int in = 0; in < step.input_count; ++in) key[in] = bindings[step.vars[in]];
    if (step.index != nullptr) return step.index->lookup(key.data());
    if (step.negated != nullptr) return {nullptr, prove_negated_(step, key.data()) ? 0U : 1U};
    const CallResult result = oracle_.call(step.literal.predicate(), step.mode, key.data());
    if (result.status != CallStatus::complete) status_ = result.status;
    procedure_steps_ += result.cost - 1;
    return result.answers;
  }

  Oracle& oracle_;
  ProveNegated prove_negated_;
  int64_t budget_ = 0;
  int64_t granted_ = 0;
  uint64_t steps_before_ = 0;
  uint64_t procedure_steps_ = 0;
  CallStatus status_ = CallStatus::complete;
};

}  // namespace musper::eval
