#pragma once

#include <optional>

#include "prune/context.hpp"

namespace musper::family {

/// A program that covers the positives and some negatives may lack only guards, on values that it does not
/// look at yet. For
///
///     f(A):- empty(A).        f(A):- tail(A,B),f(B).
///
/// this adds `head(A,C)`, which loses no positive, and a walk then finds `even(C)`. The solver would get
/// there two sizes later. No proof rests on it, and the program need not be in the space.
std::optional<Program> with_guards(const prune::Context& context, const Program& too_general,
                                   uint64_t& steps);

}  // namespace musper::family
