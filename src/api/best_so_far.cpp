#include "api/best_so_far.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "api/test.hpp"
#include "prolog/writer.hpp"
#include "search/describe.hpp"

namespace musper {
namespace {

/// Tabling them all is more than Prolog needs for most programs, but needs no test.
std::vector<std::string> called_predicates(const Space& space, const Program& program) {
  std::set<std::string> called;
  for (const Rule& rule : program) {
    for (const Literal call : rule.body) {
      const bool leads_back = call.predicate() == rule.head.predicate() || space.mutual_recursion;
      if (!space.background(call.predicate()) && leads_back)
        called.insert(
            fmt::format("{}/{}", prolog::quote_atom(space.predicates[call.predicate()].name), call.arity()));
    }
  }
  return {called.begin(), called.end()};
}

}  // namespace

BestSoFar::BestSoFar(const std::deque<eval::Problem>& problems, const LearnOptions& options)
    : options_(options), max_literals_(problems.front().space.max_literals) {
  for (const eval::Problem& problem : problems) {
    Result& least = by_target_.emplace_back();
    least.score = search::score_of(problem, 0, 0, 0);
    least.program = search::with_given(problem, {});
    shown_ = shown_ + least.score;
  }
  objective_ = combine::Objective::of(options, shown_);
}

void BestSoFar::offer(size_t target, const eval::Problem& problem, const combine::Candidate& program) {
  if (!options_.on_best) return;
  const std::lock_guard lock(access_);
  const bool together = problem.space.has_other_targets();
  Result all;
  all.score = search::score_of(problem, program);
  if (objective_.rank(all.score) >= objective_.rank(together ? shown_ : by_target_[target].score)) return;
  all.program = search::describe_program(problem, program);
  Program rules = problem.space.given;
  std::ranges::copy(program.program, std::back_inserter(rules));
  all.tabled = called_predicates(problem.space, rules);
  if (!together) {
    by_target_[target] = std::exchange(all, {});
    for (const Result& own : by_target_) {
      all.score = all.score + own.score;
      std::ranges::copy(own.program, std::back_inserter(all.program));
      std::ranges::copy(own.tabled, std::back_inserter(all.tabled));
    }
  }
  if (all.score.size > max_literals_ || std::ssize(all.program) > objective_.most_rules ||
      objective_.rank(all.score) >= objective_.rank(shown_))
    return;
  shown_ = all.score;
  options_.on_best(all);
}

}  // namespace musper
