#pragma once

#include "anytime/derivation.hpp"
#include "anytime/interpreter.hpp"

namespace musper::anytime {

/// A function tries a rule only if those before it fail. As a program it may need a test for that, and a
/// literal for an input that a base rule ignores. These are the programs with at most one more literal in
/// each rule that still fit the positives, the smallest first.
std::vector<Program> guarded_programs(const Space& space, Interpreter& interpreter,
                                      const Signatures& signatures, Function target, Function invention);

}  // namespace musper::anytime
