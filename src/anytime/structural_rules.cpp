#include "anytime/structural_rules.hpp"

#include "logic/tuning.hpp"

namespace musper::anytime {
namespace {

using Case = RuleForm::Case;

class RuleLister {
 public:
  RuleLister(const Space& space, std::span<const Operation> operations, const RuleForm& form,
             uint64_t most_steps)
      : space_(space), form_(form), most_steps_(most_steps), output_(std::countr_one(form.head.inputs)) {
    std::ranges::copy(form.head.types, types_.begin());
    for (const Operation& operation : operations)
      choices_.push_back({operation, &space.predicates[operation.predicate].types});
    if (form.kind == Case::recursive || form.kind == Case::conditional) add_call(form.head, bit(form.driver));
    if (form.callee) add_call(*form.callee, form.callee->predicate == space.target ? form.callee->inputs : 0);
    for (const Choice& choice : choices_) widest_ = std::max(widest_, std::popcount(choice.operation.inputs));
  }

  RuleList list(uint64_t& steps) {
    const Draft empty{.variables = static_cast<int>(form_.head.types.size()), .calls_left = calls_};
    form_.kind == Case::base || form_.kind == Case::conditional
        ? add_test(empty, static_cast<Var>(form_.driver))
        : extend(empty);
    steps += steps_;
    return {std::move(rules_), steps_ > most_steps_};
  }

 private:
  struct Choice {
    Operation operation;
    const std::vector<TypeId>* types = nullptr;
    /// Of a call of a learned predicate: its bit among those, and the inputs of which one must be a part.
    uint32_t call = 0;
    ArgSet takes_a_part = 0;
  };
  struct Draft {
    int variables = 0;
    uint32_t calls_left = 0;
    /// Those that are smaller than the driver.
    VarSet parts = 0;
    VarSet used = 0;
    /// The last literal's outputs, and what orders it among those that do not depend on each other.
    VarSet newest = 0;
    uint64_t rank = 0;
  };
  using Args = std::array<Var, limits::arity>;

  void add_call(const Header& header, ArgSet takes_a_part) {
    choices_.push_back({{header.predicate, header.inputs}, &header.types, calls_ + 1, takes_a_part});
    calls_ = 2 * calls_ + 1;
  }

  [[nodiscard]] int room() const { return form_.length - static_cast<int>(body_.size()); }

  /// On the variable, or on what comes of it. In a base rule that is a part of it.
  void add_test(const Draft& draft, Var subject) {
    for (const Choice& choice : choices_) {
      const bool is_test = choice.types->size() == 1;
      const ArgSet input = is_test ? bit(0) : choice.operation.inputs;
      if (++steps_ > most_steps_ || choice.call != 0 || choice.operation.copies ||
          !std::has_single_bit(input) || room() < (is_test ? 1 : 2) ||
          !are_compatible((*choice.types)[std::countr_zero(input)], types_[subject]))
        continue;
      Args args{};
      args[std::countr_zero(input)] = subject;
      with_literal(draft, choice, input, args, [&](const Draft& next) {
        if (is_test) return extend(next);
        for_each_bit(next.newest & (form_.kind == Case::base ? next.parts : ~0U),
                     [&](int v) { add_test(next, static_cast<Var>(v)); });
      });
    }
  }

  /// Gives each output a new variable.
  template <class Visit>
  void with_literal(Draft draft, const Choice& choice, ArgSet inputs, Args args, Visit visit) {
    const auto arity = static_cast<int>(choice.types->size());
    const VarSet taken = Literal(0, std::span(args).first(choice.types->size())).vars(inputs);
    // One of them will be the head's.
    if (draft.variables + arity - std::popcount(inputs) > std::min(space_.max_vars + 1, limits::variables))
      return;
    draft.newest = 0;
    for_each_bit(first_bits(arity) & ~inputs, [&](int at) {
      const int variable = args[at] = static_cast<Var>(draft.variables++);
      types_[variable] = (*choice.types)[at];
      draft.newest |= bit(variable);
      if (has_bit(choice.operation.smaller, at) && is_subset(taken, draft.parts | bit(form_.driver)))
        draft.parts |= bit(variable);
    });
    draft.used |= taken;
    draft.calls_left &= ~choice.call;
    body_.emplace_back(choice.operation.predicate, std::span(args).first(choice.types->size()));
    outputs_.push_back(draft.newest);
    visit(draft);
    body_.pop_back();
    outputs_.pop_back();
  }

  void extend(const Draft& draft) {
    const auto is_loose = [&](VarSet outputs) { return outputs != 0 && (outputs & draft.used) == 0; };
    const auto loose = static_cast<int>(std::ranges::count_if(outputs_, is_loose));
    steps_ += 10;
    if (steps_ > most_steps_ || rules_.size() >= tuning::structural_rules ||
        std::popcount(draft.calls_left) > room() || loose > 1 + room() * (widest_ - 1))
      return;
    if (room() == 0)
      return finish(draft,
                    loose == 0 ? first_bits(draft.variables) : *std::ranges::find_if(outputs_, is_loose));
    steps_ += choices_.size();
    for (const Choice& choice : choices_) {
      const bool binds = std::popcount(choice.operation.inputs) < std::ssize(*choice.types);
      if (binds && (choice.call == 0 || (choice.call & draft.calls_left) != 0) &&
          (!choice.operation.copies || room() == 1))
        choose_inputs(draft, choice, choice.operation.inputs, 0, {});
    }
  }

  void choose_inputs(const Draft& draft, const Choice& choice, ArgSet left, VarSet taken, Args args) {
    if (left == 0) return add_literal(draft, choice, args);
    const int place = std::countr_zero(left);
    const VarSet offered =
        choice.operation.copies ? form_.head.inputs : first_bits(draft.variables) & ~bit(output_);
    for_each_bit(offered & ~taken, [&](int variable) {
      args[place] = static_cast<Var>(variable);
      if (are_compatible(types_[variable], (*choice.types)[place]))
        choose_inputs(draft, choice, left & (left - 1), taken | bit(variable), args);
    });
  }

  void add_literal(Draft draft, const Choice& choice, const Args& args) {
    const ArgSet inputs = choice.operation.inputs;
    const Literal call(choice.operation.predicate, std::span(args).first(choice.types->size()));
    const auto is_the_same = [&](Literal other) {
      bool same = other.predicate() == call.predicate();
      for_each_bit(inputs, [&](int at) { same = same && other.arg(at) == call.arg(at); });
      return same;
    };
    // A constant may come twice, since the head's variables are distinct.
    if ((inputs != 0 && std::ranges::any_of(body_, is_the_same)) ||
        (choice.takes_a_part != 0 && (call.vars(choice.takes_a_part) & draft.parts) == 0) ||
        ((call.vars(inputs) & draft.newest) == 0 && !choice.operation.copies && call.code() < draft.rank))
      return;
    draft.rank = call.code();
    with_literal(draft, choice, inputs, args, [&](const Draft& next) { extend(next); });
  }

  /// One of the `results` becomes the head's output.
  void finish(const Draft& draft, VarSet results) {
    if (form_.kind != Case::base && !is_subset(form_.head.inputs, draft.used)) return;
    const auto arity = static_cast<int>(form_.head.types.size());
    for_each_bit(results & ~first_bits(arity), [&](int result) {
      if (!are_compatible(types_[result], types_[output_])) return;
      Renaming renaming = identity_renaming;
      renaming[result] = static_cast<Var>(output_);
      Rule& rule = rules_.emplace_back(Rule{Literal::head(form_.head.predicate, arity), {}});
      for (const Literal literal : body_) rule.body.push_back(literal.renamed(renaming));
    });
  }

  const Space& space_;
  const RuleForm& form_;
  uint64_t most_steps_;
  int output_;
  std::vector<Choice> choices_;
  uint32_t calls_ = 0;
  /// The most inputs of a literal.
  int widest_ = 1;
  VarTypes types_{};
  Body body_;
  /// By literal.
  std::vector<VarSet> outputs_;
  uint64_t steps_ = 0;
  std::vector<Rule> rules_;
};

}  // namespace

RuleList structural_rules(const Space& space, std::span<const Operation> operations, const RuleForm& form,
                          uint64_t most_steps, uint64_t& steps) {
  return RuleLister(space, operations, form, most_steps).list(steps);
}

}  // namespace musper::anytime
