#include "combine/cover_formula.hpp"

#include "combine/cover_matrix.hpp"
#include "sat/cardinality.hpp"
#include "sat/maxsat.hpp"

namespace musper::combine {
namespace {

sat::Lit selects(size_t candidate) { return static_cast<sat::Lit>(candidate) + 1; }

struct Costs {
  std::vector<sat::Soft> softs;
  int64_t per_miss = 1;
  /// The positives that some candidate covers. The others are left out of the cost.
  int64_t coverable = 0;
};

void add_size_limit(const CoverProblem& problem, sat::Formula& formula) {
  sat::Clause literals;
  for (size_t at = 0; at < problem.candidates.size(); ++at)
    literals.insert(literals.end(), static_cast<size_t>(problem.candidates[at].size), selects(at));
  if (std::ssize(literals) > problem.max_size)
    sat::add_at_most(formula, literals, static_cast<size_t>(problem.max_size));
}

Costs encode(const CoverProblem& problem, sat::Formula& formula, const std::stop_token& stop) {
  const Objective& objective = problem.objective;
  Costs costs{{}, objective.per_positive};
  sat::Clause rules;
  for (const Candidate& candidate : problem.candidates) {
    const sat::Lit selected = formula.new_variable();
    costs.softs.push_back({-selected, candidate.size * objective.per_literal});
    rules.push_back(selected);
    costs.per_miss += objective.noisy ? 0 : candidate.size;
  }
  if (std::ssize(rules) > objective.most_rules)
    sat::add_at_most(formula, rules, static_cast<size_t>(objective.most_rules));
  for (const ExampleClass& group : example_classes(problem.candidates, &Candidate::positives, stop)) {
    sat::Clause clause{-formula.new_variable()};
    group.candidates.for_each([&](size_t candidate) { clause.push_back(selects(candidate)); });
    formula.add(clause);
    costs.softs.push_back({-clause[0], costs.per_miss * std::ssize(group.examples)});
    costs.coverable += std::ssize(group.examples);
  }
  for (const ExampleClass& group : example_classes(problem.candidates, &Candidate::negatives, stop)) {
    const sat::Lit avoided = formula.new_variable();
    group.candidates.for_each([&](size_t candidate) { formula.add({-avoided, -selects(candidate)}); });
    costs.softs.push_back({avoided, objective.per_negative * std::ssize(group.examples)});
  }
  return costs;
}

}  // namespace

std::vector<Selection> CoverProblem::solve(const Candidate& incumbent, size_t count,
                                           const SolverFactory& solver, const std::stop_token& stop) const {
  sat::SolvedFormula formula(solver, stop, most_bytes);
  const Costs costs = encode(*this, formula, stop);
  const int64_t to_beat =
      costs.per_miss * (costs.coverable - incumbent.tp) - objective.saving(0, incumbent.fp, incumbent.size);
  sat::MaxSat maxsat(formula, costs.softs);
  const auto minimise = [&] { return maxsat.minimise(to_beat + (count > 1 ? 1 : 0)); };
  // The limit on the size is most of the formula, and seldom binds. So it waits for a model that breaks it.
  const auto is_too_large = [&] {
    int size = 0;
    for (size_t at = 0; at < candidates.size(); ++at)
      size += formula.holds(selects(at)) ? candidates[at].size : 0;
    return size > max_size;
  };
  std::vector<Selection> found;
  for (bool more = minimise(); more;) {
    if (is_too_large()) {
      add_size_limit(*this, formula);
      more = found.empty() ? minimise() : formula.solve(maxsat.assumptions());
      continue;
    }
    Selection& selection = found.emplace_back();
    sat::Clause another;
    for (size_t candidate = 0; candidate < candidates.size(); ++candidate) {
      const bool selected = formula.holds(selects(candidate));
      if (selected) selection.push_back(candidate);
      another.push_back(selected ? -selects(candidate) : selects(candidate));
    }
    formula.add(another);
    more = found.size() < count && formula.solve(maxsat.assumptions());
  }
  return found;
}

void CoverProblem::write_wcnf(std::ostream& out, WcnfFormat format) const {
  sat::StoredFormula formula;
  const Costs costs = encode(*this, formula, {});
  add_size_limit(*this, formula);
  sat::write_wcnf(out, formula, costs.softs, format);
}

}  // namespace musper::combine
