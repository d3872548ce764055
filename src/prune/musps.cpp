// The paper's pruning: blame a failure on the least part of the hypothesis that explains it.
//
//     f(A):- head(A,B),odd(B),even(B),tail(A,C).        covers no positive
//     :- odd(B),even(B).                                is why
//
// Sound because a specialisation entails no more than its subprogram does, so it fails too. A subprogram is
// evaluated without the literals that it cannot call exactly, which can only make it entail more.
#include "musp/search.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// The target's rules without their negated inventions, which entail no less; nothing if a body would be
/// empty. polarity.cpp judges the rest.
std::optional<Program> without_negated_inventions(const Space& space, Program program) {
  std::erase_if(program, [&](const Rule& rule) { return rule.head != space.head(); });
  for (Rule& rule : program) {
    const auto negated = [&](Literal literal) { return space.is_negated(literal.predicate()); };
    rule.body.erase(std::remove_if(rule.body.begin(), rule.body.end(), negated), rule.body.end());
    if (rule.body.empty()) return std::nullopt;
  }
  return program;
}

bool negates(const Space& space, const Program& program) {
  return space.is_negated(program.back().head.predicate());
}

/// The job's failure, judged on a few more positives than it took to fail the program. Most subprograms that
/// pass those pass all, which is slow to find out under recursion. A cause that is missed only costs pruning.
musp::Failure early_failure(const Context& context, const Program& failed) {
  const size_t all = context.problem.positives.size();
  for (size_t tested = 2; failed.size() > 1 && tested < all; tested *= 4) {
    musp::Failure failure = context.failure_on_first(tested);
    if (context.checker.fails(failed, failure)) return failure;
  }
  return context.failure();
}

}  // namespace

bool fails_on_positives(const Context& context, const Program& hypothesis, Statistics& statistics) {
  if (const Space& space = context.problem.space; negates(space, hypothesis)) {
    const std::optional<Program> bound = without_negated_inventions(space, hypothesis);
    return bound && fails_on_positives(context, *bound, statistics);
  }
  const Timing timing(statistics.seconds.test);
  context.checker.tester().take_truncation();
  const bool failed = context.fails(hypothesis);
  statistics.cut_off += failed && context.checker.tester().take_truncation() ? 1 : 0;
  return failed;
}

// The paper's `unsat_constraints`, for a failure that may be wider than total incompleteness.
void constrain_by_musps(const Context& context, const Program& failed, Findings& findings) {
  if (const Space& space = context.problem.space; negates(space, failed)) {
    if (const auto bound = without_negated_inventions(space, failed))
      constrain_by_musps(context, *bound, findings);
    return;
  }
  const Job& job = context.job;
  Constraints& out = findings.constraints;
  if (!context.options.pruning.musp)
    return out.push_back({{Kind::specialisation, failed}, Scope::all, job.role, job.size});
  const Timing timing(findings.statistics.seconds.musp);
  context.tally.note(Pruner::musps);
  musp::Checker& checker = context.checker;
  const bool single = failed.size() == 1;
  std::vector<Program> refuted;
  if (!single || checker.fails(failed, musp::totally_incomplete))
    refuted = musp::minimal_refuted(checker, failed);
  for (const Program& part : refuted) out.push_back({.excluded = {Kind::dead_rule, part}, .musp = true});
  const bool dead = !refuted.empty() && context.bias.droppable.all(failed.size());
  if (dead && !single) return;
  for (Program& cause : musp::minimal_failures(checker, failed, early_failure(context, failed))) {
    if (dead && musp::contains_any(cause, refuted)) continue;
    // Of several rules it is not worth testing further examples just to tell.
    if ((cause.size() > 1 && (job.role == Role::whole || job.role == Role::guess)) ||
        !checker.fails(cause, musp::totally_incomplete)) {
      out.push_back({{Kind::specialisation, std::move(cause)}, Scope::all, job.role, job.size});
      continue;
    }
    // Where other predicates or given rules call the target, they may need a rule that covers none of its own
    // examples.
    const Space& space = context.problem.space;
    if (cause.size() == 1 && !cause[0].recursive() && space.has_programs() && !space.mutual_recursion &&
        !space.has_other_targets() && !space.has_given_recursion())
      out.push_back({{Kind::redundancy, cause}, Scope::programs});
    out.push_back({.excluded = {Kind::specialisation, std::move(cause)}, .musp = true});
  }
}

}  // namespace musper::prune
