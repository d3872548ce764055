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
  /// Charges the steps that a hypothesis has cost, and walks its family if that is due. If no member up to
  /// some size can be the whole answer, it appends the constraint that says so. It returns a complete and
  /// consistent member, if it meets one, which need not be in the space.
  std::optional<Program> charge(const prune::Context& context, const Program& hypothesis, uint64_t steps,
                                prune::Findings& findings);

 private:
  struct Account {
    uint64_t spent = 0;
    /// What had been spent at the last walk.
    uint64_t walked_at = 0;
  };

  /// By the hash of the stems. A clash only brings a walk forward.
  std::unordered_map<size_t, Account> accounts_;
};

}  // namespace musper::family
