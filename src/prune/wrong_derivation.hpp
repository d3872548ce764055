#pragma once

#include "prune/context.hpp"

namespace musper::prune {

/// For a program that entails one of the `negatives`, where none is tolerated: rules out the programs that
/// would derive it in the same way.
void constrain_by_derivation(const Context& context, const Program& inconsistent, const Bitset& negatives,
                             Constraints& out);

}  // namespace musper::prune
