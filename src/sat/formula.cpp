#include "sat/formula.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "musper/error.hpp"

namespace musper::sat {

void Formula::add(std::span<const Lit> clause) {
  scratch_.clear();
  for (const Lit literal : clause) {
    if (literal == truth) return;
    if (literal != falsity) scratch_.push_back(literal);
  }
  if (guard_ != truth) scratch_.push_back(-guard_);
  store(scratch_);
}

Lit Formula::any_of(std::span<const Lit> literals) {
  Clause clause;
  std::remove_copy(literals.begin(), literals.end(), std::back_inserter(clause), falsity);
  if (std::find(clause.begin(), clause.end(), truth) != clause.end()) return truth;
  if (clause.size() <= 1) return clause.empty() ? falsity : clause[0];
  const Lit any = new_variable();
  for (const Lit literal : clause) add({-literal, any});
  clause.push_back(-any);
  add(clause);
  return any;
}

bool SolvedFormula::solve(std::span<const Lit> assumptions) {
  ++calls_;
  const Solver::Answer answer =
      stop_.stop_requested() ? Solver::Answer::stopped : solver_->solve(assumptions, stop_);
  if (answer == Solver::Answer::stopped) throw Cancelled();
  // Fitted to CaDiCaL's times: a call sets each variable, and a conflict costs more in a larger formula.
  const uint64_t conflicts = solver_->conflicts_so_far();
  solving_steps_ +=
      6 * static_cast<uint64_t>(variables()) +
      (conflicts - std::exchange(conflicts_, conflicts)) * (500 + static_cast<uint64_t>(std::sqrt(bytes_)));
  return answer == Solver::Answer::satisfiable;
}

void SolvedFormula::store(std::span<const Lit> clause) {
  constexpr size_t header_and_watches = 100;
  if (stop_.stop_requested()) throw Cancelled();
  bytes_ += header_and_watches + clause.size_bytes();
  if (bytes_ > most_bytes_) throw TooLarge();
  solver_->add_clause(clause);
}

}  // namespace musper::sat
