#pragma once

#include "bias/bias.hpp"

namespace musper::bias {

/// Gives a space that ends with its target the bias's invented predicates and metarules. A predicate variable
/// takes a body_pred, or an invention that is later than the head.
void add_metarules(const Bias& bias, Space& space);

}  // namespace musper::bias
