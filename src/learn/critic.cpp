#include "learn/critic.hpp"

#include <algorithm>

#include "eval/family_table.hpp"
#include "logic/canonical.hpp"
#include "musp/search.hpp"

namespace musper::learning {

using Kind = encode::Constraint::Kind;
using Shapes = Lesson::Shapes;

Critic::Critic(const Context& context, CriticMemory& memory, Findings& findings)
    : context_(context),
      pruning_(context.options.pruning),
      memory_(memory),
      findings_(findings),
      seconds_(findings.statistics.seconds),
      monotone_(!context.problem.background.has_inexact_modes),
      may_drop_literals_(pruning_.reducible && monotone_ && context.job.bias->constraints.survives_dropping) {
}

void Critic::teach(encode::Constraint constraint, Aim aim, Shapes shapes) {
  // Only these two rest on what has been found, which may be no better than a smaller program.
  const bool by_prospects = constraint.kind == Kind::specialisation ||
                            (constraint.kind == Kind::generalisation && context_.options.noisy);
  findings_.lessons.push_back(
      {std::move(constraint), aim, shapes, false, by_prospects ? context_.job.size : 0});
}

void Critic::examine(const Program& hypothesis) {
  ++findings_.statistics.programs_tested;
  if (context_.job.single_rule() && uses_families(context_.options)) {
    if (const auto stem = eval::stem_of(context_.checker.tester().planner(), hypothesis[0]))
      return examine_family(hypothesis[0], *stem);
  }
  const bool wrong_base = has_wrong_base(hypothesis);
  if (hopeless(hypothesis)) return explain_failure(hypothesis);
  if (!wrong_base && !has_idle_literal(hypothesis)) test(hypothesis);
}

void Critic::examine_family(const Rule& rule, const Rule& stem) {
  if (!stem.body.empty() && hopeless({stem})) return explain_failure({stem});
  Family family{stem, {}};
  const Stopwatch timing(seconds_.test);
  bool reducible = false;
  for (size_t at = 0; may_drop_literals_ && at < stem.body.size(); ++at) {
    // A leaf binds only variables that no other literal of the stem has.
    const VarSet own = own_variables(stem, at);
    if (own == 0) continue;
    if (std::optional<encode::Constraint> idle =
            memory_.idle_literals.find(context_.checker.tester(), stem, at)) {
      const auto touching =
          std::count_if(rule.body.begin(), rule.body.end(), [&](Literal l) { return (l.vars() & own) != 0; });
      reducible = reducible || touching == 1;
      family.needs.push_back(own);
      if (touching == 1) teach(std::move(*idle), Aim::part, Shapes::single_rules);
    }
  }
  if (reducible) return;
  teach({Kind::family, {stem}}, context_.job.aim, Shapes::single_rules);
  findings_.families.push_back(std::move(family));
}

bool Critic::hopeless(const Program& program) {
  const Stopwatch timing(seconds_.test);
  context_.checker.tester().take_truncation();
  const bool failed = context_.hopeless(program);
  findings_.statistics.cut_off += failed && context_.checker.tester().take_truncation() ? 1 : 0;
  return failed;
}

/// The paper's `unsat_constraints`, for a failure that may be wider than total incompleteness.
void Critic::explain_failure(const Program& program) {
  const Aim aim = context_.job.aim;
  if (!pruning_.musp) return teach({Kind::specialisation, program}, aim, Shapes::all);
  const Stopwatch timing(seconds_.musp);
  musp::Checker& checker = context_.checker;
  const bool single = program.size() == 1;
  std::vector<Program> refuted;
  if (!single || checker.fails(program, musp::totally_incomplete))
    refuted = musp::minimal_refuted(checker, program);
  for (const Program& part : refuted)
    findings_.lessons.push_back({{Kind::dead_rule, part}, Aim::part, Shapes::all, true});
  const bool dead = !refuted.empty() && context_.job.bias->droppable.all(program.size());
  if (dead && !single) return;
  for (Program& cause : musp::minimal_failures(checker, program, context_.failure())) {
    if (dead && musp::contains_any(cause, refuted)) continue;
    // Of several rules it is not worth testing further examples just to tell.
    const bool unsatisfiable =
        (cause.size() == 1 || aim == Aim::part) && checker.fails(cause, musp::totally_incomplete);
    if (unsatisfiable && cause.size() == 1 && !cause[0].recursive() &&
        context_.problem.space.has_programs()) {
      teach({Kind::redundancy, cause}, Aim::part, Shapes::programs);
    }
    findings_.lessons.push_back({{Kind::specialisation, std::move(cause)},
                                 unsatisfiable ? Aim::part : aim,
                                 Shapes::all,
                                 unsatisfiable,
                                 unsatisfiable ? 0 : context_.job.size});
  }
}

/// A base rule that entails too many negatives on its own does so in any program.
bool Critic::has_wrong_base(const Program& program) {
  if (program.size() == 1) return false;
  const Stopwatch timing(seconds_.test);
  const Space& space = context_.problem.space;
  const int tolerance = context_.prospects.tolerance();
  bool found = false;
  for (const Rule& rule : program) {
    const auto background = [&](Literal literal) { return space.background(literal.predicate()); };
    if (rule.head != space.head() || !std::all_of(rule.body.begin(), rule.body.end(), background)) continue;
    const Program key{canonical(rule)};
    std::optional<int> errors = memory_.base_errors.find(key);
    if (!errors) {
      eval::Tester& tester = context_.checker.tester();
      tester.load(key);
      errors =
          tester.cover(context_.problem.negatives, context_.options.noisy ? INT32_MAX : 1).covered.count();
      if (!monotone_ && !tester.logical()) errors = 0;
      memory_.base_errors.store(key, *errors);
    }
    if (*errors <= tolerance) continue;
    teach({Kind::generalisation, {rule}}, context_.options.noisy ? context_.job.aim : Aim::part,
          Shapes::programs);
    found = true;
  }
  return found;
}

bool Critic::has_idle_literal(const Program& program) {
  if (!may_drop_literals_) return false;
  const Stopwatch timing(seconds_.test);
  for (const Rule& rule : program) {
    if (std::optional<encode::Constraint> idle = find_subsumed_literal(rule)) {
      teach(std::move(*idle), Aim::part, Shapes::all);
      return true;
    }
  }
  if (program.size() > 1 || context_.options.functional_test) return false;
  for (size_t at = 0; at < program[0].body.size(); ++at) {
    if (std::optional<encode::Constraint> idle =
            memory_.idle_literals.find(context_.checker.tester(), program[0], at)) {
      teach(std::move(*idle), Aim::part, Shapes::single_rules);
      return true;
    }
  }
  return false;
}

void Critic::test(const Program& program) {
  const Stopwatch timing(seconds_.test);
  const LearnOptions& options = context_.options;
  const int tolerance = context_.prospects.tolerance();
  const bool single = program.size() == 1;
  eval::Tester& tester = context_.checker.tester();
  tester.load(canonical(program));
  // A job in a part of the space leaves the slow programs to the job in the whole of it.
  if (context_.job.space != &context_.problem.space && !tester.logical())
    return teach({Kind::generalisation, program}, Aim::part, Shapes::none);
  eval::Coverage negatives = tester.cover(context_.problem.negatives, tolerance + 1);
  if (negatives.covered.count() > tolerance) {
    const bool extensible =
        !single && (monotone_ || tester.logical()) && std::ssize(program) < context_.problem.space.max_rules;
    return teach({Kind::generalisation, program}, options.noisy ? context_.job.aim : Aim::part,
                 extensible ? Shapes::programs : Shapes::none);
  }
  eval::Coverage positives = negatives.cut_off ? negatives : tester.cover(context_.problem.positives);
  findings_.statistics.cut_off += positives.cut_off ? 1 : 0;
  const bool accepted = !positives.cut_off && (!options.functional_test || tester.functional());
  // A specialisation of a consistent program covers no more and is no smaller. Of several rules it may tie.
  if (accepted && negatives.covered.none() && tester.logical() && (single || !options.all_optimal)) {
    teach({Kind::specialisation, program}, Aim::part, single ? Shapes::single_rules : Shapes::programs);
  } else {
    teach({Kind::generalisation, program}, Aim::part, Shapes::none);
  }
  if (accepted && !positives.covered.none())
    findings_.candidates.emplace_back(canonical(program), std::move(positives.covered),
                                      std::move(negatives.covered));
}

}  // namespace musper::learning
