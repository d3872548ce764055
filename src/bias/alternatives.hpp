#pragma once

#include "bias/bias.hpp"

namespace musper::bias {

using TypeAlternatives = std::vector<std::vector<TypeId>>;

/// A head with several types or directions is searched under the loosest reading of them all: with
/// `direction(f,(in,out))` and `direction(f,(out,in))`, both arguments count as inputs. This adds the
/// constraints that hold each rule to one of the alternatives.
void constrain_alternatives(Bias& bias, size_t head, const TypeAlternatives& types);

}  // namespace musper::bias
