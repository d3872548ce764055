#include "api/each_alone.hpp"

#include <cassert>
#include <map>
#include <numeric>

#include "eval/closed_world.hpp"
#include "eval/tester.hpp"
#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/stop.hpp"
#include "search/driver.hpp"

namespace musper {
namespace {

/// Collects programs for single targets as one for all, with their inventions named apart.
class Assembly {
 public:
  explicit Assembly(const Space& together) : together_(together) {}

  void add(const Space& alone, const Program& program) {
    std::map<PredicateId, PredicateId> inventions;
    const auto rename = [&](Literal& literal) {
      const PredicateId id = literal.predicate();
      if (id > alone.target && !inventions.contains(id))
        inventions[id] = together_.invented(inventions_++, literal.arity());
      literal = literal.with_predicate(id > alone.target ? inventions[id] : same_as(alone, id));
    };
    for (Rule rule : program) {
      rename(rule.head);
      std::ranges::for_each(rule.body, rename);
      program_.push_back(std::move(rule));
    }
  }

  [[nodiscard]] std::optional<Program> program() const {
    if (std::ssize(program_) > together_.max_rules) return std::nullopt;
    Program whole = canonical(program_);
    return objection_to(together_, whole) ? std::nullopt : std::optional(std::move(whole));
  }

 private:
  /// The background comes first in both spaces, and then the targets in another order.
  [[nodiscard]] PredicateId same_as(const Space& alone, PredicateId id) const {
    const Predicate& own = alone.predicates[id];
    PredicateId same = std::min(id, together_.target);
    while (together_.predicates[same].name != own.name || together_.predicates[same].arity != own.arity)
      ++same;
    assert(same == id || together_.is_target(same));
    return same;
  }

  const Space& together_;
  Program program_;
  int inventions_ = 0;
};

bool is_complete(const eval::Problem& problem, const Program& program, const std::stop_token& stop) try {
  eval::Tester tester(problem, stop);
  tester.load(program);
  return tester.cover(problem.positives).covered.count() == std::ssize(problem.positives);
} catch (const Cancelled&) {
  return false;
}

}  // namespace

int EachAlone::least_unshared_size() const { return std::reduce(sizes.begin(), sizes.end()); }

int EachAlone::least_size(const Space& space) const {
  if (space.invented_arity == 0) return least_unshared_size();
  // The others may call the inventions of the largest, but each that has positives needs a rule.
  const auto shortest = [&](int size) { return std::min(size, space.shortest_body() + 1); };
  const int largest = std::ranges::max(sizes);
  return std::transform_reduce(sizes.begin(), sizes.end(), largest - shortest(largest), std::plus(),
                               shortest);
}

std::optional<EachAlone> learn_each_alone(const eval::Problem& together, const LearnOptions& options,
                                          double seconds, prune::Tally& tally, Statistics& statistics) {
  if (options.noisy || options.all_optimal || options.functional_test || !options.pruning.bound ||
      !together.files.bias.constraints.empty() || !eval::has_closed_world(together))
    return std::nullopt;
  search::Watchdog watchdog(seconds, options.memory_limit_bytes, options.stop);
  search::Observer unheard;
  search::Run run{options, watchdog, unheard, tally};
  run.options.stop = watchdog.token();
  run.options.rule_limit.reset();
  EachAlone each;
  Assembly assembly(together.space);
  for (size_t target = 0; target <= together.space.inputs_of_other_targets.size(); ++target) {
    const eval::TargetAlone alone(together, target);
    const eval::Problem& problem = alone.problem();
    const search::Outcome outcome = search::search(problem, search::Strategy::of(problem, run.options), run);
    prune::accumulate(statistics, outcome.statistics);
    if (outcome.status != Status::optimal) return std::nullopt;
    each.sizes.push_back(outcome.best.size);
    assembly.add(problem.space, outcome.best.program);
  }
  each.program = assembly.program();
  if (each.program && !is_complete(together, *each.program, run.options.stop)) each.program.reset();
  return each;
}

}  // namespace musper
