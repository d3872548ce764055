#pragma once

#include "bias/constraints.hpp"
#include "encode/slot.hpp"

namespace musper::encode {

/// The hypotheses of one shape as CNF: its rules, what ties them together, and the bias's constraints.
class ShapeEncoding {
 public:
  ShapeEncoding(sat::Formula& formula, const Space& space, const Shape& shape,
                const bias::Constraints& constraints, const Cube& cube = {});

  [[nodiscard]] sat::Formula& formula() const { return formula_; }
  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<SlotEncoding>& slots() const { return slots_; }
  std::vector<SlotEncoding>& slots() { return slots_; }

  /// One rule for each slot, in order.
  [[nodiscard]] Program decode(const Model& model) const;

 private:
  void add_invention(const SlotEncoding& definition);
  void add_bias(const bias::Constraints& constraints);
  Lit feature(const bias::Feature& feature);

  sat::Formula& formula_;
  const Space& space_;
  Shape shape_;
  std::vector<SlotEncoding> slots_;
};

}  // namespace musper::encode
