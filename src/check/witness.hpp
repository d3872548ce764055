#pragma once

#include "check/cover.hpp"
#include "check/evaluation.hpp"
#include "encode/shape.hpp"

namespace musper::check {

/// Why some hypotheses of a shape are in no better program.
struct Witness {
  enum class Kind : uint8_t {
    /// Each rule contains its part of `program`, which entails too few positives.
    weak,
    /// The rules are just those of `program`, which makes too many mistakes for what it entails.
    exact,
    /// The `steps` derive a negative example, if each rule has only literals that are true in its steps.
    wrong,
  };

  Kind kind = Kind::weak;
  /// It holds for this shape, and for the later ones with the same heads.
  Shape shape;
  Program program = {};
  std::vector<Step> steps = {};
};

/// One a line, as Prolog facts in which variables are numbers.
std::string write_witness(const Theory& theory, const Witness& witness);
/// Throws Rejected or InputError.
std::vector<Witness> read_witnesses(Theory& theory, const Shape& shape, const Source& source);

/// For a weak or exact witness of one rule. `counted` are positions among the positives.
Column column_of(Theory& theory, const std::vector<size_t>& counted, const Witness& witness);
/// For a weak or exact witness of a whole program: whether that costs at least as much as the claimed one.
bool costs_enough(Theory& theory, const Witness& witness);

/// The hypotheses of one shape as CNF, less those that witnesses rule out.
class ShapeFormula {
 public:
  ShapeFormula(Theory& theory, const Shape& shape, sat::Formula& formula);

  /// Adds its clauses, if it holds for this shape. Throws Rejected if its steps derive no negative.
  void add(const Witness& witness);
  [[nodiscard]] const encode::ShapeEncoding& encoding() const { return encoding_; }

 private:
  void add_pattern(const Witness& witness);
  void add_derivation(const std::vector<Step>& steps);

  Theory& theory_;
  Shape shape_;
  encode::ShapeEncoding encoding_;
};

/// What the files of the shape at this position are called, before `.pl`, `.cnf` and `.drat`.
std::string name_of(const std::vector<Shape>& shapes, size_t position);

}  // namespace musper::check
