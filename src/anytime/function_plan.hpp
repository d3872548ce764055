#pragma once

#include "anytime/structural_rules.hpp"

namespace musper::anytime {

/// The forms of a function's rules, in the order in which those are tried.
using Forms = std::vector<RuleForm>;

/// Each target of some forms with each invention of some forms, if it has any.
struct Batch {
  Forms target;
  Forms invention = {};
};

/// Those of the programs that have about so many literals.
std::vector<Batch> batches_of_size(const Space& space, std::span<const Operation> operations, int size);

}  // namespace musper::anytime
