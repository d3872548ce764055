#pragma once

#include "logic/space.hpp"

namespace musper::constants {

/// What the generator gives where rules may hold constants: a rule with its places still open. The skeleton
///
///     f(A):- piece(A,B),colour(B,C),size(B,D),D >= _.
///
/// stands for all rules that put a threshold for `_`, and maybe a colour for C. None of them entails more
/// than the skeleton does, so a skeleton that fails on the positives prunes like any rule. That it entails a
/// negative says nothing about them.
struct Skeleton {
  /// None if no rule of the space has this skeleton. Several if metarules put its constants in different
  /// places.
  static std::vector<Skeleton> of(const Space& space, const Rule& generated);

  Rule open;
  /// The variables that may become constants, and those that must.
  VarSet magic = 0;
  VarSet required = 0;
  /// It is a head alone, which is a rule only with some constant.
  bool needs_constant = false;
};

}  // namespace musper::constants
