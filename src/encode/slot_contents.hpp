#pragma once

#include "bias/constraints.hpp"
#include "encode/cube.hpp"

namespace musper::encode {

/// By predicate, the sets of arguments with which it can be called.
using Modes = std::vector<std::vector<ArgSet>>;

Modes modes_in(const Space& space, const Shape& shape);

/// The head's variables that must occur in the body.
VarSet required_in_body(const Space& space, Literal head);

/// The most variables that a rule in the slot can have. Short rules need few, and the formula grows with a
/// power of that number.
int variables_needed(const Space& space, const Shape& shape, size_t number, const Modes& modes);

/// What a rule in a slot can be made of. A solver assigns every variable of its formula in every call, so
/// what no rule can hold is left out before any is made.
struct SlotContents {
  /// Where the bias is symmetric, body-only variables stand in the order of their types.
  SlotContents(const Space& space, const Shape& shape, size_t slot, const Modes& modes,
               const bias::Constraints& bias, const Cube& cube);

  [[nodiscard]] bool allows(int v, TypeId type) const { return types[v][type]; }

  int variables;
  bool sorts_types;
  /// By variable and type. An unused variable has the last type.
  std::vector<std::vector<bool>> types;
  std::vector<Literal> literals;
};

}  // namespace musper::encode
