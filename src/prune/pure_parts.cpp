#include "prune/pure_parts.hpp"

namespace musper::prune {
namespace {

std::optional<encode::Constraint> first_constraint(const Body& pure, size_t rule, const JudgePart& judge) {
  const auto meet = [&](size_t a, size_t b) { return (pure[a].vars() & pure[b].vars()) != 0 ? 1 : 0; };
  std::optional<encode::Constraint> found;
  for (size_t b = 0; b < pure.size(); ++b) {
    for (size_t a = 0; a < b && !found; ++a) {
      if (meet(a, b) != 0) found = judge({pure[a], pure[b]}, rule);
    }
  }
  for (size_t c = 0; c < pure.size(); ++c) {
    for (size_t b = 0; b < c; ++b) {
      for (size_t a = 0; a < b && !found; ++a) {
        if (meet(a, b) + meet(a, c) + meet(b, c) > 1) found = judge({pure[a], pure[b], pure[c]}, rule);
      }
    }
  }
  return found;
}

}  // namespace

void judge_pure_parts(const Context& context, const Program& hypothesis, Kind kind, const JudgePart& judge,
                      Constraints& out) {
  const eval::Problem& problem = context.problem;
  if (!context.options.pruning.bk || problem.background.has_only_tables || !problem.allows_merging() ||
      context.space.parts || context.calls_inexactly(hypothesis) ||
      !Constraint{{kind, {}}}.applies_to(context.job, context.space, context.bias))
    return;
  const auto is_pure = [&](Literal literal) {
    return problem.space.background(literal.predicate()) &&
           problem.background.relations[literal.predicate()].is_pure();
  };
  for (size_t rule = 0; rule < hypothesis.size(); ++rule) {
    Body pure;
    std::ranges::copy_if(hypothesis[rule].body, std::back_inserter(pure), is_pure);
    if (std::optional<encode::Constraint> found = first_constraint(pure, rule, judge))
      out.push_back({std::move(*found)});
  }
}

}  // namespace musper::prune
