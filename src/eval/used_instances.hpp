#pragma once

#include <optional>
#include <unordered_map>

#include "eval/join.hpp"

namespace musper::eval {

class Tester;

/// One thread's memo of the ground instances of a program's rules that are in some proof of a negative.
class UsedInstances {
 public:
  /// Those of one rule, by negative.
  struct Table {
    /// The number of each one's negative.
    std::vector<uint32_t> negatives;
    /// For each in turn, the values of the rule's variables.
    std::vector<Term> values;
  };
  using Tables = std::vector<Table>;

  explicit UsedInstances(Tester& tester) : tester_(tester) {}

  /// By rule, and valid until the next call. Null if they are too many, or unless joins find all the proofs
  /// of every example, the positives included, within its budget. May load the tester.
  const Tables* of(const Program& program);

 private:
  std::optional<Tables> collect(const Program& program);

  Tester& tester_;
  std::unordered_map<Program, std::optional<Tables>, ProgramHash> known_;
  size_t kept_ = 0;
};

}  // namespace musper::eval
