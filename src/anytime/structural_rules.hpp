#pragma once

#include "anytime/interpreter.hpp"

namespace musper::anytime {

/// A learned predicate with one output.
struct Header {
  auto operator<=>(const Header&) const = default;

  PredicateId predicate = 0;
  std::vector<TypeId> types;
  ArgSet inputs = 0;
};

/// A kind of rule for a function that takes one of its inputs apart.
struct RuleForm {
  auto operator<=>(const RuleForm&) const = default;

  enum class Case : uint8_t {
    /// It tests that input or a part of it: `f(A,B):- empty(A),zero(B).`
    base,
    /// It calls itself on a part: `f(A,B):- tail(A,C),f(C,D),succ(D,B).`
    recursive,
    /// The same, after a test on something that the driver gives:
    /// `f(A,B):- head(A,C),odd(C),tail(A,D),f(D,B).`
    conditional,
    /// It is the function's only rule.
    only,
  };

  Header head;
  Case kind = Case::base;
  /// The argument that is taken apart.
  int driver = 0;
  int length = 0;
  /// It calls this too, once. A call of the target is on a part of the driver.
  std::optional<Header> callee = {};
};

struct RuleList {
  std::vector<Rule> rules;
  /// The steps ran out, so they are only the first.
  bool is_cut_short = false;
};

/// The rules of that form in which each literal but the test gives a new value, and each leads to the test or
/// to the output. Takes at most about `most_steps`, and adds them to `steps`.
RuleList structural_rules(const Space& space, std::span<const Operation> operations, const RuleForm& form,
                          uint64_t most_steps, uint64_t& steps);

}  // namespace musper::anytime
