// Sound for whole answers, which are complete and consistent, or under noise cheaper than the best so far:
// the walk goes through every set of tests that could make a member so. The constraint holds up to the size
// that the walk has exhausted.
#include "family/program_families.hpp"

#include "family/guards.hpp"
#include "family/noisy_program_walk.hpp"
#include "family/program_walk.hpp"
#include "logic/tuning.hpp"
#include "prune/wrong_derivation.hpp"

namespace musper::family {
namespace {

bool has_program_families(const prune::Context& context) {
  const prune::Role role = context.job.role;
  return !context.job.single_rule() && (role == prune::Role::whole || role == prune::Role::guess) &&
         prune::has_proof_graphs(context) && (context.options.noisy || context.problem.contradicted.none());
}

/// With steps to spare it goes on to larger sizes, where it may meet the answer ahead of the solver.
ProgramChoice::Result walk_family(const prune::Context& context, const Program& stems, uint64_t most_steps,
                                  uint64_t& steps) {
  eval::Tester& tester = context.checker.tester();
  const auto run = [&](auto walk, auto... sizes) {
    ProgramChoice::Result result = walk.run(sizes...);
    steps += walk.steps();
    return result;
  };
  if (!context.options.noisy)
    return run(ProgramWalk(tester, stems, most_steps), context.job.size, context.problem.space.max_literals);
  return run(NoisyProgramWalk(tester, stems, most_steps,
                              prune::objective_of(context.problem, context.options),
                              context.bounds.most_cost()));
}

}  // namespace

std::optional<Program> ProgramFamilies::follow_up(const prune::Context& context, const Program& hypothesis,
                                                  Fate fate, uint64_t steps, prune::Findings& findings) {
  const bool noisy = context.options.noisy;
  if ((fate == Fate::candidate && !noisy) || !has_program_families(context)) return std::nullopt;
  const Timing timing(findings.statistics.seconds.test);
  std::optional<Program> solution = charge(context, hypothesis, steps, findings);
  steps_for_guards_ += static_cast<int64_t>(steps / tuning::guard_share);
  if (!solution && !noisy && fate == Fate::too_general && steps_for_guards_ > 0 &&
      !context.bounds.wants_only_complete()) {
    uint64_t taken = 0;
    solution = with_guards(context, hypothesis, taken);
    steps_for_guards_ -= static_cast<int64_t>(taken);
    findings.steps += taken;
  }
  return solution ? std::optional(canonical(*solution)) : std::nullopt;
}

std::optional<Program> ProgramFamilies::charge(const prune::Context& context, const Program& hypothesis,
                                               uint64_t steps, prune::Findings& findings) {
  eval::Tester& tester = context.checker.tester();
  const std::optional<Program> stems = stems_of(tester, hypothesis);
  if (!stems || size_of(*stems) == size_of(hypothesis)) return std::nullopt;
  Account& account = accounts_[ProgramHash{}(canonical(*stems))];
  account.spent += steps;
  if (account.spent < std::max(context.problem.memory.unwalked_steps, 2 * account.walked_at))
    return std::nullopt;
  account.walked_at = account.spent;
  // Stems that miss too many positives are for the MUSPs, which rule out their longer stems too.
  if (context.checker.fails(*stems, context.options.noisy ? context.failure() : context.failure_on_first(2)))
    return std::nullopt;
  if (!ProgramChoice::suits(tester, *stems)) return std::nullopt;
  ProgramChoice::Result result = walk_family(context, *stems, 2 * account.spent, findings.steps);
  if (context.tally.note(prune::Pruner::program_families, result.exhausted_size > 0)) {
    const auto largest = static_cast<VarSet>(result.exhausted_size);
    findings.constraints.push_back(
        {{prune::Kind::program_family, *stems, largest}, prune::Scope::programs, prune::Role::whole});
  }
  return std::move(result.solution);
}

}  // namespace musper::family
