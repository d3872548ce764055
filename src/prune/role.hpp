#pragma once

#include <optional>

#include "combine/dual_bound.hpp"

namespace musper::prune {

/// What a hypothesis would be to a program that beats the best so far. The narrower the role, the more
/// hypotheses fail in it.
enum class Role : uint8_t {
  /// One of the things that it unites, or all of it.
  disjunct,
  /// All of it, so without noise it must cover every positive.
  whole,
  /// A rule that violates the dual bound, of which every smaller union has one.
  violator,
  /// A disjunct of a union that is better on the counted positives alone.
  counted,
  /// A part of one of its joined rules, so it may entail any negatives. What it fails to cover, the joined
  /// rule fails to cover too, and at no smaller size.
  conjunct,
  /// All of it, and one that entails half of the first positives. No proof rests on such jobs. Under noise
  /// they find a good program while the bounds are still too weak to give up on the others early.
  guess,
};

/// Whether its rules are some of the disjuncts, so that its search can go on from theirs.
constexpr bool narrows_disjuncts(Role role) { return role == Role::violator || role == Role::counted; }

/// What a phase of the search can vouch for. Each bound asserts the part that it rests on.
struct Knowledge {
  /// Every rule of at most this size that a better union could hold is in the pool, or one there replaces it.
  int rules_up_to = 0;
  /// No union of the pool's rules beats the best, as these dual values show.
  std::optional<combine::DualBound> dual_bound = std::nullopt;
  /// Only these positives cost anything to miss.
  std::optional<Bitset> counted = std::nullopt;
};

}  // namespace musper::prune
