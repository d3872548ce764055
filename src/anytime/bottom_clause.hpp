#pragma once

#include <random>
#include <unordered_map>

#include "eval/tester.hpp"

namespace musper::anytime {

/// A literal with values for its arguments. The unused places are 0.
struct GroundAtom {
  auto operator<=>(const GroundAtom&) const = default;

  PredicateId predicate = 0;
  std::array<Term, limits::arity> args{};
};

/// How a learned predicate is called.
struct Signature {
  std::vector<TypeId> types;
  /// Nothing if it has no direction. Then any argument may lead to the others.
  std::optional<ArgSet> inputs;
};

/// The positive examples, by each of their values.
using KnownAtoms = std::unordered_map<Term, std::vector<GroundAtom>>;

/// The ground facts around one goal, from which any rule that proves it takes its body (Muggleton, 1995). For
/// `f([u,n],[s,l])` they include `head([u,n],u)`, found forwards from the input, and `cons([s,l],s,[l])`,
/// found backwards from the output. The cheapest come first, as far as the steps go.
class BottomClause {
 public:
  static constexpr int unreachable = 1000;

  struct Value {
    Term term = no_term;
    TypeId type = any_type;
    /// The literals that it takes to bind it from the goal's inputs.
    int cost = unreachable;
    /// The calls that bind it, and those that take it.
    std::vector<uint32_t> makers = {};
    std::vector<uint32_t> users = {};
  };
  /// A fact with one way to call it. Its arguments are numbers of values.
  struct Call {
    GroundAtom fact;
    ArgSet inputs = 0;
  };

  /// Adds the work done to `steps`.
  BottomClause(eval::Tester& tester, const KnownAtoms& known, const GroundAtom& goal,
               const Signature& signature, uint64_t most_calls, std::mt19937& random, uint64_t& steps);

  /// The numbers of the values of the goal's arguments.
  [[nodiscard]] const GroundAtom& head() const { return head_; }
  /// Without a direction, the first argument.
  [[nodiscard]] ArgSet inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<Value>& values() const { return values_; }
  [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
  /// The numbers of those that bind nothing.
  [[nodiscard]] const std::vector<uint32_t>& tests() const { return tests_; }
  /// Whether more calls would have found more.
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

  /// Visits some of the ways in which a rule for the goal, with only background literals, matches the facts.
  /// That finds the input of a call that Prolog cannot make backwards. Returns the steps taken.
  uint64_t match(const Rule& rule, const std::function<void(const eval::Bindings&)>& visit) const;

 private:
  class Builder;
  class Matcher;

  GroundAtom head_;
  ArgSet inputs_ = 0;
  std::vector<Value> values_;
  std::vector<Call> calls_;
  std::vector<uint32_t> tests_;
  bool is_cut_short_ = false;
};

inline bool are_compatible(TypeId a, TypeId b) { return a == b || a == any_type || b == any_type; }

}  // namespace musper::anytime
