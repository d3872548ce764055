#pragma once

#include "task/files.hpp"

namespace musper {

/// Declares a folded predicate for each value of each argument that may hold a constant, if its facts have
/// few values there and the literal without it is only a test. Each Folding's source is the number of a
/// declaration.
void add_folded_predicates(TaskFiles& task);

}  // namespace musper
