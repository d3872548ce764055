#pragma once

#include "prune/context.hpp"

namespace musper::prune {

/// If the literal excludes no negative example: the constraint, with the least of the rule that shows it.
/// For single rules only, since a recursive program calls its rules on more than the examples.
std::optional<Constraint> find_indiscriminate(const Context& context, const Rule& rule, size_t literal);

}  // namespace musper::prune
