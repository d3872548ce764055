#pragma once

#include "search/search.hpp"
#include "support/fired.hpp"

namespace reference {

/// One search with no restarts, and nothing of the API around it.
inline musper::search::Outcome search_once(const musper::eval::Problem& problem,
                                           musper::LearnOptions options = {}, Fired* fired = nullptr) {
  musper::search::Watchdog watchdog(600, UINT64_MAX, {});
  musper::search::Observer observer;
  musper::prune::Tally tally;
  options.solver = musper::cadical_solver();
  options.stop = watchdog.token();
  options.cluster = cluster();
  musper::search::Outcome outcome = musper::search::search(
      problem, musper::search::Strategy::of(problem, options), {options, watchdog, observer, tally});
  if (fired != nullptr) fired->add(tally);
  return outcome;
}

/// What it takes to judge the hypotheses of a job before anything has been found.
struct FirstRound {
  FirstRound(const musper::eval::Problem& task, musper::LearnOptions chosen, musper::prune::Job wanted)
      : problem(task), options(std::move(chosen)), job(std::move(wanted)) {}

  musper::prune::Context context() {
    return {problem, options, checker, caches, tally, job, problem.space, bias, bounds};
  }

  const musper::eval::Problem& problem;
  musper::LearnOptions options;
  musper::prune::Job job;
  musper::musp::Checker checker{problem, {}};
  musper::prune::Caches caches;
  musper::prune::Tally tally;
  musper::prune::ShapeBias bias;
  musper::combine::Combiner combiner{
      problem.space,
      {{}, musper::Bitset(problem.positives.size()), musper::Bitset(problem.negatives.size())},
      options,
      {}};
  musper::prune::Bounds bounds{problem,  options.pruning, combiner,          {},
                               job.role, job.size,        job.single_rule(), tally};
};

}  // namespace reference
