#include "family/family.hpp"

#include "constants/fill.hpp"
#include "family/consistent_walk.hpp"
#include "family/noisy_walk.hpp"
#include "family/value_walk.hpp"
#include "prune/indiscriminate_literal.hpp"

namespace musper::family {
namespace {

/// Tests the stem itself. Returns whether a longer rule could be of use.
bool settle_stem(const Context& context, const Family& family, Findings& findings) {
  const Space& space = context.problem.space;
  const Rule& rule = family.stem;
  if (!family.needs.empty() || !space.holds(rule) || !context.bias.constraints.admits(space, rule))
    return true;
  eval::Tester& tester = context.checker.tester();
  tester.load({rule});
  const uint64_t before = tester.join().steps();
  eval::TestResult result = tester.test(context.bounds.tolerance(), false);
  findings.steps += tester.join().steps() - before;
  findings.statistics.cut_off += result.cut_off ? 1 : 0;
  const bool improvable = !result.accepted || !result.negatives.none() || !tester.logical();
  if (result.accepted && !context.bounds.is_dominated(result.positives, result.negatives))
    findings.candidates.emplace_back(Program{canonical(rule)}, std::move(result.positives),
                                     std::move(result.negatives));
  return improvable;
}

/// Returns whether longer rules remain. A family that outgrows its allowance comes again with a full one. One
/// that is too large for that, or for a table, is split by its tests into families that take its place, down
/// to single rules if need be.
template <class SomeWalk>
bool settle_by(const Context& context, const KnownStems::View& known, Family& family, Findings& findings) {
  constexpr bool has_columns = std::is_same_v<SomeWalk, ValueWalk>;
  if (family.stem.size() == context.job.size && !has_columns) return settle_stem(context, family, findings);
  Body tests;
  bool tries_again = false;
  {
    SomeWalk walk(context, known, family, findings);
    if (walk.run()) return walk.unfinished();
    if (walk.is_full() && family.allowance(context.problem.memory) < context.problem.memory.family) {
      tries_again = true;
    } else {
      tests = walk.open_tests();
    }
  }
  if (tries_again) {
    family.yield = context.problem.memory.family;
    findings.opened.push_back(std::move(family));
    return false;
  }
  if (has_columns) {
    // The stem's own rules are in none of the parts, and at its own size there are no others.
    if (family.stem.size() == context.job.size) {
      constants::fill_rule(context, family.stem, findings);
      return true;
    }
    if (constants::can_repeat(context.problem.space, family.stem))
      findings.opened.push_back({.stem = family.stem, .needs = {}, .skeleton = true});
  }
  std::sort(tests.begin(), tests.end());
  const Space& space = context.problem.space;
  for (const Literal test : tests) {
    Family part{family.stem, family.needs, test, family.rank};
    part.stem.body.push_back(test);
    std::erase_if(part.needs, [&](VarSet need) { return (need & test.vars()) != 0; });
    if (space.fits(test, space.types_of(family.stem))) findings.opened.push_back(std::move(part));
  }
  return false;
}

double solutions_of(const Context& context, const Rule& stem) {
  double solutions = 1;
  for (const eval::Step& step : context.checker.tester().planner().plan(stem).steps)
    solutions *= context.problem.background.relations[step.literal.predicate()].mode(step.mode).fanout;
  return solutions;
}

}  // namespace

std::optional<Rule> stem_of(const Context& context, const Program& hypothesis) {
  if (!context.job.single_rule() || !context.options.pruning.batch) return std::nullopt;
  const eval::RulePlan plan = context.checker.tester().planner().plan(hypothesis[0]);
  Rule stem{hypothesis[0].head, {}};
  for (const eval::Step& step : plan.steps) {
    if (step.outputs != 0) stem.body.push_back(step.literal);
  }
  return plan.residue.empty() ? std::optional(stem) : std::nullopt;
}

Rule probe_of(const Rule& stem, const Rule& member) {
  VarSet left_out = stem.head.vars() & ~stem.body_vars();
  Rule probe = stem;
  for (const Literal literal : member.body) {
    if ((literal.vars() & left_out) != 0) probe.body.push_back(literal);
    left_out &= ~literal.vars();
  }
  return probe;
}

void open(const Context& context, const Rule& stem, const Rule& member, Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  Family family{stem, {}};
  const size_t known = findings.constraints.size();
  // A literal whose new variables exclude no negative example is of use only with a test on one of them.
  const bool reducible = context.may_drop_literals({stem}) &&
                         std::ranges::none_of(context.problem.space.predicates,
                                              [](const Predicate& test) { return test.traits.inexact; });
  for (size_t at = 0; reducible && at < stem.body.size(); ++at) {
    const VarSet own = stem.own_variables(at);
    std::optional<prune::Constraint> constraint =
        own == 0 ? std::nullopt : prune::find_indiscriminate(context, stem, at);
    if (!constraint) continue;
    context.tally.note(prune::Pruner::needed_tests);
    family.needs.push_back(own);
    if (context.space.magic_vars(stem.body[at]) == 0 &&
        std::ranges::count_if(member.body, [&](Literal literal) { return (literal.vars() & own) != 0; }) == 1)
      findings.constraints.push_back(std::move(*constraint));
  }
  // Then the member is ruled out, and the generator will bring the stem again if it has a better one.
  if (findings.constraints.size() > known) return;
  findings.constraints.push_back(
      {{prune::Kind::family, {stem}}, prune::Scope::single_rules, context.job.role});
  family.rank.solutions = solutions_of(context, stem);
  findings.opened.push_back(std::move(family));
}

void settle_skeleton(const Context& context, const Program& hypothesis, Findings& findings) {
  findings.constraints.push_back({{prune::Kind::generalisation, hypothesis}, prune::Scope::own_job});
  if (context.job.single_rule())
    return findings.opened.push_back({.stem = hypothesis[0], .needs = {}, .skeleton = true});
  const Timing timing(findings.statistics.seconds.test);
  constants::fill_program(context, hypothesis, findings);
}

void settle(const Context& context, const KnownStems::View& known, Family family, Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  const Space& space = context.space;
  if ((space.metarules.empty() && space.exceeds_limits(family.stem)) ||
      (!family.stem.body.empty() && context.fails({family.stem})))
    return;
  bool unfinished = false;
  if (family.skeleton) {
    constants::fill_rule(context, family.stem, findings);
    unfinished = constants::can_repeat(space, family.stem);
  } else if (space.skeletons && eval::Columns::exist_for(space, family.stem)) {
    unfinished = settle_by<ValueWalk>(context, known, family, findings);
  } else {
    unfinished = (context.options.noisy ? settle_by<NoisyWalk> : settle_by<ConsistentWalk>)(context, known,
                                                                                            family, findings);
  }
  if (unfinished) findings.unfinished.push_back(std::move(family));
  if (context.options.observer) findings.trace_candidates(0);
}

}  // namespace musper::family
