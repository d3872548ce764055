#include "api/certify.hpp"

#include <fmt/format.h>

#include "check/theory.hpp"
#include "proof/folder.hpp"
#include "proof/prover.hpp"
#include "prune/bounds.hpp"
#include "search/watchdog.hpp"

namespace musper {
namespace {

check::Claim claim_of(const Task::Parts& task, const LearnOptions& options, const Score& score) {
  const TaskOptions& flags = task.flags;
  check::Claim claim{score.size,         score.fn,       score.fp,        {},
                     flags.max_vars,     flags.max_body, flags.max_rules, flags.max_literals,
                     flags.no_singletons};
  const combine::Objective objective = prune::objective_of(task.problems[0], options);
  if (objective.noisy)
    claim.prices = check::Prices{objective.per_literal, objective.per_positive, objective.per_negative};
  return claim;
}

}  // namespace

void prepare_proof(const Task::Parts& task, const LearnOptions& options,
                   const std::filesystem::path& folder) {
  using check::refuse_proof_if;
  refuse_proof_if(options.join, "--join");
  refuse_proof_if(options.grow, "--grow");
  refuse_proof_if(options.functional_test, "--functional-test");
  refuse_proof_if(options.rule_limit.has_value(), "--rule-limit");
  try {
    const check::Theory theory(task.files, claim_of(task, options, {}), options.stop);
  } catch (const Cancelled&) {
    // The search then stops at once.
  }
  for (const eval::Relation& relation : task.background.relations) {
    const auto is_exact = [&](ArgSet mode) {
      return relation.mode(mode).use == eval::Use::exact && relation.mode(mode).check != eval::Check::cuts;
    };
    refuse_proof_if(relation.table() == nullptr && !std::ranges::all_of(relation.callable_modes(), is_exact),
                    fmt::format("{}, whose answers may depend on how it is called",
                                task.files.database.indicator(relation.key())));
  }
  proof::prepare_folder(folder);
}

std::string certify(const Task::Parts& task, const LearnOptions& options, const std::filesystem::path& folder,
                    const Result& result, double seconds) {
  if (result.status > Status::incomplete)
    return fmt::format("not written: the status is {}", to_string(result.status));
  const search::Watchdog watchdog(seconds, options.memory_limit_bytes, options.stop);
  std::string program;
  for (const std::string& predicate : result.tabled) program += fmt::format(":- table {}.\n", predicate);
  for (const std::string& rule : result.program) program += rule + '\n';
  std::string cause;
  try {
    proof::write_proof(task.files, claim_of(task, options, result.score), program, folder, watchdog.token());
    return "written";
  } catch (const Cancelled&) {
    cause = fmt::format("the second pass stopped ({})", to_string(watchdog.reason()));
  } catch (const std::exception& error) {
    cause = error.what();
  }
  try {
    proof::prepare_folder(folder);
  } catch (const InputError&) {
    // What is left has no claim, so it cannot pass for a proof.
  }
  return "not written: " + cause;
}

}  // namespace musper
