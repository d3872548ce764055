#pragma once

#include "task/aleph_modes.hpp"

namespace musper {

/// A table that is kept as one fact a row, such as `loan(+id,-f1,...,-f12)`, gives far too many literals.
/// This replaces each such mode by those with a few of its outputs and `_` for the rest, and warns of that.
/// `head` has the head's types, and `max_vars` is the user's bound, if there is one. Throws InputError if its
/// inputs and constants alone are too many.
void narrow_wide_modes(TaskFiles& task, std::vector<AlephMode>& modes, const std::vector<TypeId>& head,
                       std::optional<int> max_vars, Warnings& warnings);

/// Aleph has no bound on variables, so this is as many as a body could bring.
inline int variables_for(int head_arity, int max_body, int most_outputs) {
  return std::clamp(head_arity + max_body * most_outputs, 1, limits::variables);
}

}  // namespace musper
