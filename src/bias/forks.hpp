#pragma once

#include <functional>

#include "bias/bias.hpp"
#include "bias/grounder.hpp"

namespace musper::bias {

/// The statements that Popper's forks add: MagicPopper's constants, NumSynth's numbers and NOPI's negation.
inline constexpr std::string_view fork_declarations =
    "magic_value/2 magic_value_type/1 magic_value_all/0 max_magic/1 numerical_pred/2 max_numeric/1 bounds/3 "
    "neg_bk/1 enable_nepi/0";

/// The ground atoms of a predicate of the bias, by its name and arity.
using AtomsOf = std::function<const std::vector<Atom>&(std::string_view, uint32_t)>;

/// Reads them into a bias whose predicates have their types. The numerical ones are still among its body
/// predicates. Throws InputError.
void read_fork_declarations(Bias& bias, const AtomsOf& atoms, Warnings& warnings);

}  // namespace musper::bias
