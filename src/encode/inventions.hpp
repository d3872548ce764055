// The clauses of the constraints that speak of a shape's inventions, and have no pattern.
#pragma once

#include "encode/shape.hpp"

namespace musper::encode {

void forbid_unfoldable_inventions(const ShapeEncoding& encoding, sat::Formula& formula);
void forbid_unordered_inventions(const ShapeEncoding& encoding, sat::Formula& formula);

}  // namespace musper::encode
