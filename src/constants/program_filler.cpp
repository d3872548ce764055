#include "constants/program_filler.hpp"

#include <map>

#include "constants/stages.hpp"
#include "constants/threshold.hpp"
#include "logic/canonical.hpp"
#include "prolog/writer.hpp"

namespace musper::constants {
namespace {

/// The ways to fill some places of one rule, in order of first sight.
struct Choice {
  struct Way {
    std::vector<Constant> constants;
    /// The positives for which the rule was used with these values.
    Bitset positives;
  };

  size_t rule = 0;
  /// The body literal whose opening it fills; nothing for the rule's magic variables.
  std::optional<size_t> literal;
  std::vector<Way> ways = {};
  /// By their variables and values.
  std::map<std::vector<Term>, size_t> numbers = {};
};

class ProgramFiller {
 public:
  ProgramFiller(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                prune::Findings& findings)
      : context_(context), skeletons_(skeletons), findings_(findings) {}

  void run() {
    Program open;
    for (const Skeleton& skeleton : skeletons_) {
      Choice& magic = choices_.emplace_back(Choice{open.size(), std::nullopt});
      if (skeleton.required == 0 && !skeleton.needs_constant) magic.ways.push_back({{}, everything_});
      for (size_t literal = 0; literal < skeleton.open.body.size(); ++literal) {
        if (skeleton.places(literal) != 0) choices_.push_back({open.size(), literal});
      }
      open.push_back(skeleton.open);
      program_.push_back(skeleton.full);
    }
    tester_.load(open);
    const auto observer = [&](const eval::RulePlan& rule, VarSet bound, eval::Bindings values) {
      for (const eval::Step& step : rule.steps) bound |= step.outputs;
      run_residue(rule, 0, bound, values);
    };
    bool seen_all = true;
    for (example_ = 0; example_ < problem_.positives.size(); ++example_)
      seen_all = tester_.observe(problem_.positives, example_, observer) && seen_all;
    findings_.statistics.cut_off += seen_all ? 0 : 1;
    exact_ = seen_all && tester_.logical();
    chosen_.resize(skeletons_.size());
    try_choices(0);
  }

 private:
  void add(Choice& choice, VarSet vars, const eval::Bindings& values) {
    std::vector<Term> key{vars};
    for_each_bit(vars, [&](int v) { key.push_back(values[v]); });
    const auto [entry, added] = choice.numbers.try_emplace(std::move(key), choice.ways.size());
    if (added) {
      Choice::Way& way = choice.ways.emplace_back(Choice::Way{{}, Bitset(everything_.size())});
      for_each_bit(vars, [&](int v) {
        way.constants.push_back({static_cast<Var>(v), prolog::write_constant(terms_, values[v])});
      });
    }
    choice.ways[entry->second].positives.set(example_);
  }

  void run_residue(const eval::RulePlan& rule, size_t at, VarSet bound, eval::Bindings& values) {
    if (at == rule.residue.size()) return note(rule.number, bound, values);
    const eval::Step step(rule.residue[at], bound);
    bool answered = false;
    for_each_answer(tester_.oracle(), step, values, [&] {
      answered = true;
      run_residue(rule, at + 1, bound | step.outputs, values);
    });
    // With a constant in place the call might succeed, so the other places still get their values.
    if (!answered && step.outputs != 0) run_residue(rule, at + 1, bound, values);
  }

  void note(size_t rule, VarSet bound, eval::Bindings values) {
    for (Choice& choice : choices_) {
      if (choice.rule == rule)
        choice.literal ? note_opening(choice, *choice.literal, bound, values)
                       : note_magic(choice, bound, values);
    }
  }

  void note_magic(Choice& choice, VarSet bound, const eval::Bindings& values) {
    const Skeleton& skeleton = skeletons_[choice.rule];
    const VarSet known = skeleton.magic & bound;
    for (VarSet vars = known; vars != 0; vars = (vars - 1) & known) {
      if (is_subset(skeleton.required, vars) && std::popcount(vars) <= problem_.space.max_magic)
        add(choice, vars, values);
    }
  }

  void note_opening(Choice& choice, size_t literal, VarSet bound, eval::Bindings& values) {
    const Skeleton& skeleton = skeletons_[choice.rule];
    const Literal full = skeleton.full.body[literal];
    const Opening opening = opening_of(problem_.space, skeleton.open.body[literal]).value_or(Opening());
    if (opening.kind == Opening::Kind::value) {
      for_each_answer(tester_.oracle(), eval::Step(full, bound), values,
                      [&] { add(choice, skeleton.places(literal), values); });
    } else if (const auto level = has_bit(bound, full.arg(0)) ? level_of(terms_, opening, values[full.arg(0)])
                                                              : std::nullopt) {
      values[full.arg(1)] = level->number;
      add(choice, skeleton.places(literal), values);
    }
  }

  void try_choices(size_t at) {
    if (at == choices_.size()) return test();
    const Choice& choice = choices_[at];
    std::vector<Constant>& constants = program_[choice.rule].constants;
    for (const Choice::Way& way : choice.ways) {
      if (!choice.literal) chosen_[choice.rule] = &way;
      constants.insert(constants.end(), way.constants.begin(), way.constants.end());
      try_choices(at + 1);
      constants.resize(constants.size() - way.constants.size());
    }
  }

  /// Every proof uses a base rule of the target, and so that rule's magic values.
  [[nodiscard]] Bitset upper_bound() const {
    Bitset possible(everything_.size());
    for (size_t rule = 0; rule < program_.size(); ++rule) {
      if (program_[rule].head == program_[0].head && !program_[rule].recursive())
        possible |= chosen_[rule]->positives;
    }
    return exact_ ? possible : everything_;
  }

  void test() {
    throw_if_stopped(context_.options.stop);
    Bitset possible = upper_bound();
    if (complete_ || context_.bounds.fails(possible)) return;
    ++findings_.statistics.programs_tested;
    tester_.load(program_);
    for (size_t i = 0; i < possible.size(); ++i) {
      if (!possible.test(i)) continue;
      const eval::Truth truth = tester_.entails(problem_.positives, i);
      findings_.statistics.cut_off += truth == eval::Truth::unknown ? 1 : 0;
      if (truth == eval::Truth::no) possible.reset(i);
      if (truth == eval::Truth::unknown || (truth == eval::Truth::no && context_.bounds.fails(possible)))
        return;
    }
    eval::Coverage negatives = tester_.cover(problem_.negatives, context_.bounds.tolerance() + 1);
    findings_.statistics.cut_off += negatives.cut_off ? 1 : 0;
    if (negatives.cut_off || negatives.covered.count() > context_.bounds.tolerance() || possible.none())
      return;
    if (context_.options.functional_test && !tester_.functional()) return;
    complete_ = possible == everything_ && negatives.covered.none();
    findings_.candidates.emplace_back(canonical(program_), std::move(possible), std::move(negatives.covered));
  }

  const prune::Context& context_;
  const eval::Problem& problem_ = context_.problem;
  eval::Tester& tester_ = context_.checker.tester();
  TermStore& terms_ = tester_.oracle().terms();
  const std::vector<Skeleton>& skeletons_;
  prune::Findings& findings_;
  std::vector<Choice> choices_;
  const Bitset everything_{problem_.positives.size(), true};
  size_t example_ = 0;
  /// The ways' positives can be relied on.
  bool exact_ = false;
  /// A program without errors has been found, which no other of this size can beat.
  bool complete_ = false;
  /// As filled so far, and for each rule the way of its magic variables.
  Program program_;
  std::vector<const Choice::Way*> chosen_;
};

}  // namespace

void fill_program(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                  prune::Findings& findings) {
  ProgramFiller(context, skeletons, findings).run();
}

}  // namespace musper::constants
