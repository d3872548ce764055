#include "mpi/messages.hpp"

#include <fmt/format.h>

#include "api/task_parts.hpp"

namespace musper::mpi {
namespace {

/// Directives can make a task depend on the clock or the machine.
uint64_t fingerprint_of(const eval::Problem& problem) {
  uint64_t hash = problem.background.relations.size();
  for (const eval::ExampleSet* examples : {&problem.positives, &problem.negatives}) {
    hash = mix(hash, examples->size());
    for (size_t at = 0; at < examples->size(); ++at) hash = mix(hash, (*examples)[at].atom);
  }
  for (const eval::Relation& relation : problem.background.relations)
    hash = mix(hash, relation.table() == nullptr ? 0 : 1 + relation.table()->size());
  return hash;
}

}  // namespace

SearchOpening::SearchOpening(uint64_t number, const search::Worker& worker)
    : search(number),
      first_head(worker.problem().first_head),
      is_alone(worker.problem().is_alone),
      fingerprint(fingerprint_of(worker.problem())),
      space(worker.problem().space),
      memory(worker.problem().memory),
      rejects_errors(worker.problem().rejects_errors),
      trusts_cuts(worker.problem().trusts_cuts),
      exclusions(worker.problem().exclusions),
      pruning(worker.options().pruning),
      weights(worker.options().weights),
      rule_limit(worker.options().rule_limit),
      noisy(worker.options().noisy),
      balanced(worker.options().balanced),
      all_optimal(worker.options().all_optimal),
      functional_test(worker.options().functional_test),
      join(worker.options().join),
      is_observed(worker.options().observer != nullptr),
      threads(worker.options().threads),
      memory_limit_bytes(worker.options().memory_limit_bytes) {}

eval::Problem SearchOpening::problem_in(const Task& task, std::optional<eval::TargetAlone>& alone) const {
  const Task::Parts& parts = task.parts();
  const bool is_together = is_alone || space.has_other_targets();
  const eval::Problem& loaded =
      is_together && parts.together ? *parts.together : parts.problems.at(first_head);
  eval::Problem problem = is_alone ? alone.emplace(loaded, first_head).problem() : loaded;
  if (fingerprint_of(problem) != fingerprint)
    throw std::runtime_error("the task gives other facts or examples here than on rank 0");
  problem.space = space;
  problem.memory = memory;
  problem.rejects_errors = rejects_errors;
  problem.trusts_cuts = trusts_cuts;
  problem.exclusions = exclusions;
  return problem;
}

LearnOptions SearchOpening::options() const {
  LearnOptions chosen;
  std::tie(chosen.pruning, chosen.weights, chosen.rule_limit, chosen.noisy, chosen.balanced) =
      std::tie(pruning, weights, rule_limit, noisy, balanced);
  std::tie(chosen.all_optimal, chosen.functional_test, chosen.join, chosen.threads,
           chosen.memory_limit_bytes) =
      std::tie(all_optimal, functional_test, join, threads, memory_limit_bytes);
  // Pieces only ask whether there is one. It is called on rank 0.
  if (is_observed) chosen.observer = [](const LoopStep&) { return std::vector<Exclusion>(); };
  return chosen;
}

RemoteFailure RemoteFailure::of(const std::exception_ptr& thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
    return {};
  } catch (const InputError& error) {
    return {Kind::bad_input, error.what()};
  } catch (const OutOfMemory&) {
    return {Kind::memory};
  } catch (const std::bad_alloc&) {
    return {Kind::memory};
  } catch (const std::exception& error) {
    return {Kind::other, error.what()};
  }
}

std::exception_ptr RemoteFailure::thrown_on(size_t rank) const {
  if (kind == Kind::none) return nullptr;
  if (kind == Kind::memory) return std::make_exception_ptr(std::bad_alloc());
  if (kind == Kind::bad_input) return std::make_exception_ptr(InputError(what));
  return std::make_exception_ptr(std::runtime_error(fmt::format("on rank {}: {}", rank, what)));
}

}  // namespace musper::mpi
