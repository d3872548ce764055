// A program that entails too many negatives still does with a rule added. Sound because further rules only
// add to what a program entails. A single rule needs no such constraint: it never reaches the combine stage.
//
// As with MUSPs, the least part that is to blame rules out the most. If
//
//     f(A):- inv1(A,B).        inv1(A,B):- link(A,B).        inv1(A,B):- step(A,B),red(B).
//
// entails a negative without its last rule, then nothing can take that rule's place.
#include "logic/tuning.hpp"
#include "musp/subprograms.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Without that rule, and those that then have no callee or no caller. Empty if no rule for a target is left.
Program without_rule(const Space& space, Program program, size_t rule) {
  program.erase(program.begin() + static_cast<ptrdiff_t>(rule));
  const auto is_undefined = [&](Literal call) {
    const auto defines_it = [&](const Rule& other) { return other.head.predicate() == call.predicate(); };
    return !space.background(call.predicate()) && std::ranges::none_of(program, defines_it);
  };
  const auto is_dead = [&](const Rule& own) { return std::ranges::any_of(own.body, is_undefined); };
  for (auto dead = std::ranges::find_if(program, is_dead); dead != program.end();
       dead = std::ranges::find_if(program, is_dead))
    program.erase(dead);
  if (program.empty() || !space.is_target(program[0].head.predicate())) return {};
  musp::drop_uncalled(program, space.last_target());
  return program;
}

/// It tries only the negatives that the whole program was seen to entail, and a few after those.
bool is_inconsistent(const Context& context, const Program& part, const Bitset& seen) {
  const eval::ExampleSet& negatives = context.problem.negatives;
  eval::Tester& tester = context.checker.tester();
  tester.load(part);
  int errors = 0;
  int unseen = seen.count();
  for (size_t at = 0, further = 0; at < negatives.size() && further < tuning::blamed_negatives; ++at) {
    if (unseen > 0 && !seen.test(at)) continue;
    further += unseen-- > 0 ? 0 : 1;
    const eval::Truth truth = tester.entails(negatives, at);
    if (truth == eval::Truth::unknown) return false;
    if (truth == eval::Truth::yes && ++errors > context.bounds.tolerance()) return tester.monotone();
  }
  return false;
}

Program part_to_blame(const Context& context, Program program, const Bitset& seen) {
  // Of two rules, inconsistent_base has tried the one that can stand alone.
  for (size_t rule = program.size(); rule-- > 0 && program.size() > 2;) {
    Program part = rule < program.size() ? without_rule(context.problem.space, program, rule) : Program();
    if (!part.empty() && is_inconsistent(context, part, seen)) program = std::move(part);
  }
  return program;
}

}  // namespace

bool generalisations_of_inconsistent(const Context& context, const Program& hypothesis,
                                     const eval::TestResult& result, Constraints& out) {
  if (!result.inconsistent) return false;
  const bool noisy = context.options.noisy;
  const bool monotone = hypothesis.size() > 1 && context.checker.tester().monotone();
  Program part = monotone && context.options.pruning.musp
                     ? part_to_blame(context, hypothesis, result.negatives)
                     : hypothesis;
  context.tally.note(Pruner::inconsistent_part, part.size() < hypothesis.size());
  const bool extensible = monotone && std::ssize(part) < context.problem.space.max_rules;
  out.push_back({{Kind::generalisation, std::move(part)},
                 extensible ? Scope::programs : Scope::own_job,
                 noisy ? context.job.role : Role::disjunct,
                 noisy ? context.job.size : 0});
  return true;
}

}  // namespace musper::prune
