// Sound for whole answers, which are complete and consistent: the walk goes through every set of tests that
// could make a member so. The constraint holds up to the size that the walk has exhausted.
#include "family/program_families.hpp"

#include "family/guards.hpp"
#include "family/program_walk.hpp"
#include "logic/tuning.hpp"
#include "prune/wrong_derivation.hpp"

namespace musper::family {
namespace {

bool has_program_families(const prune::Context& context) {
  return !context.job.single_rule() && context.job.role == prune::Role::whole &&
         prune::learns_from_derivations(context) && context.problem.contradicted.none();
}

}  // namespace

std::optional<Program> ProgramFamilies::follow_up(const prune::Context& context, const Program& hypothesis,
                                                  Fate fate, uint64_t steps, prune::Findings& findings) {
  if (fate == Fate::candidate || !has_program_families(context)) return std::nullopt;
  const Timing timing(findings.statistics.seconds.test);
  std::optional<Program> solution = charge(context, hypothesis, steps, findings);
  steps_for_guards_ += static_cast<int64_t>(steps / tuning::guard_share);
  if (!solution && fate == Fate::too_general && steps_for_guards_ > 0 &&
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
  // Stems that miss a positive are for the MUSPs, which rule out their longer stems too.
  if (context.checker.fails(*stems, context.failure_on_first(2))) return std::nullopt;
  if (!ProgramWalk::suits(tester, *stems)) return std::nullopt;

  // With steps to spare it goes on to larger sizes, where it may meet the answer ahead of the solver.
  ProgramWalk walk(tester, *stems, 2 * account.spent);
  ProgramWalk::Result result = walk.run(context.job.size, context.problem.space.max_literals);
  findings.steps += walk.steps();
  if (context.tally.note(prune::Pruner::program_families, result.exhausted_size > 0)) {
    const auto largest = static_cast<VarSet>(result.exhausted_size);
    findings.constraints.push_back(
        {{prune::Kind::program_family, *stems, largest}, prune::Scope::programs, prune::Role::whole});
  }
  return std::move(result.solution);
}

}  // namespace musper::family
