#pragma once

#include <map>

#include "prune/context.hpp"

namespace musper::search {

using prune::ShapeBias;

/// Grounds the constraints once for each arrangement of rules, whatever their lengths.
class ShapeBiases {
 public:
  ShapeBiases(const eval::Problem& problem, std::stop_token stop)
      : problem_(problem), stop_(std::move(stop)) {}

  /// Valid for as long as this object. Throws InputError.
  const ShapeBias& of(Shape shape);

 private:
  bool admits_rest(const bias::Constraints& whole, const Shape& shape, const std::vector<size_t>& kept);

  const eval::Problem& problem_;
  std::stop_token stop_;
  std::map<Shape, ShapeBias> known_;
};

/// Puts in use the folded predicates that the bias's constraints allow. Throws InputError.
void fold_constants(eval::Problem& problem, const std::stop_token& stop);

/// Every shape of hypothesis of one size, the single rule first.
std::vector<Shape> shapes_of_size(const eval::Problem& problem, int size);

}  // namespace musper::search
