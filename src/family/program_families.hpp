#pragma once

#include <optional>
#include <unordered_map>

#include "prune/context.hpp"

namespace musper::family {

/// The programs that add tests to the same stems. Those of
///
///     f(A):- head(A,B).        f(A):- tail(A,B),f(B).
///
/// have `red(B)` in the first rule, say, or `tail(B,A)` in the second, or both. Most such families have only
/// a few members that the constraints leave, and the solver is the quickest way through those. So a loop
/// keeps an account for each, and walks a family once its members have cost as much as that may.
class ProgramFamilies {
 public:
  /// After a hypothesis has been examined, in so many steps. If no member of its family up to some size can
  /// be the whole answer, it appends the constraint that says so. If it meets a program that most likely is
  /// one, it returns that, though it need not be in the space.
  std::optional<Program> follow_up(const prune::Context& context, const Program& hypothesis, Fate fate,
                                   uint64_t steps, prune::Findings& findings);

 private:
  struct Account {
    uint64_t spent = 0;
    /// What had been spent at the last walk.
    uint64_t walked_at = 0;
  };

  /// Walks the family if that is due.
  std::optional<Program> charge(const prune::Context& context, const Program& hypothesis, uint64_t steps,
                                prune::Findings& findings);

  /// What is left of their share.
  int64_t steps_for_guards_ = 0;
  /// By the hash of the stems. A clash only brings a walk forward.
  std::unordered_map<size_t, Account> accounts_;
};

}  // namespace musper::family
