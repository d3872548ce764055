#pragma once

#include <optional>

#include "encode/constraint_encoder.hpp"

namespace musper::encode {

/// The generate stage for one shape: a solver whose models are the hypotheses that are still allowed.
class Generator {
 public:
  Generator(const SolverFactory& solver, const Space& space, const Shape& shape,
            const bias::Constraints& bias, Droppable droppable, std::stop_token stop, const Cube& cube = {});

  /// A hypothesis that has not been given before; nothing once the solver has proved that none is left.
  /// If the shape takes shorter rules too, they have at most `length` body literals, and it is up to the
  /// caller's constraints to rule each one out. Left recursion comes last: it is seldom the answer, and where
  /// it ties with another, Prolog runs only that one without tabling.
  std::optional<Program> next(int length);
  /// The body length of the first slot.
  [[nodiscard]] int longest() const { return encoding_.slots()[0].slot().body; }
  /// False only if `next` would give nothing.
  bool may_have_next() { return formula_.solve(); }
  /// Whether no rule would be left even without the bound on its length.
  bool none_at_any_length();
  /// Returns the bytes that this takes.
  size_t constrain(const Constraint& constraint);
  /// Keeps the hypotheses that give this answer.
  void decide(const Question& question, bool answer) {
    encoding_.slots()[question.slot].decide(question, answer);
  }
  [[nodiscard]] uint64_t sat_calls() const { return formula_.calls(); }
  [[nodiscard]] uint64_t steps() const { return formula_.steps(); }
  [[nodiscard]] size_t bytes() const { return formula_.bytes(); }

 private:
  bool solve(Lit short_enough);

  sat::SolvedFormula formula_;
  ShapeEncoding encoding_;
  ConstraintEncoder constraints_;
  /// Assumed for as long as it leaves a model.
  Lit no_left_recursion_ = sat::truth;
};

}  // namespace musper::encode
