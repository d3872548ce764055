#pragma once

#include "encode/constraint.hpp"
#include "eval/tester.hpp"
#include "logic/shared_cache.hpp"

namespace musper::learning {

/// Finds literals that a rule is better off without.
///
/// In `f(A):- piece(A,B),size(B,C).` every piece has a size, so unless something else uses C, `size(B,C)`
/// excludes no negative example. Whatever is added to the rule, it stays as consistent without that literal,
/// covers no fewer positives and is smaller. The smaller rule is in the space provided that the rest of the
/// pattern binds, connects and repeats the literal's other variables, which is checked.
class IdleLiterals {
 public:
  /// A constraint with the least context in which the literal is idle. For single rules only: a recursive
  /// program calls its rules on more than the examples. Safe to call from several threads.
  std::optional<encode::Constraint> find(eval::Tester& tester, const Rule& rule, size_t literal);

 private:
  bool idle(eval::Tester& tester, const Rule& context, Literal literal);

  SharedCache<bool> known_;
};

/// In `edge(A,B),edge(A,C)` with C used nowhere else, the second literal follows from the first whatever the
/// facts. This holds in any program.
std::optional<encode::Constraint> find_subsumed_literal(const Rule& rule);

/// The variables that only this literal of the rule has.
VarSet own_variables(const Rule& rule, size_t literal);

}  // namespace musper::learning
