#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "logic/limits.hpp"

namespace musper {

using PredicateId = uint32_t;
using Var = uint8_t;
/// Bit v stands for variable v.
using VarSet = uint32_t;
/// Bit i stands for argument i. A call mode is the set of arguments that are bound.
using ArgSet = uint32_t;
/// Maps variable v to `renaming[v]`.
using Renaming = std::array<Var, limits::variables>;

inline constexpr Renaming identity_renaming = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

constexpr uint32_t bit(int position) { return 1U << static_cast<unsigned>(position); }
constexpr uint32_t first_bits(int count) { return bit(count) - 1; }
constexpr bool has_bit(uint32_t set, int position) { return (set & bit(position)) != 0; }
constexpr bool is_subset(uint32_t part, uint32_t whole) { return (part & ~whole) == 0; }

/// A predicate applied to variables, packed in one word: predicate, arity, then four bits an argument.
class Literal {
 public:
  Literal() = default;
  Literal(PredicateId predicate, std::span<const Var> args)
      : code_(uint64_t{predicate} << 44U | args.size() << 40U) {
    for (size_t i = 0; i < args.size(); ++i) code_ |= uint64_t{args[i]} << (4 * i);
  }
  /// The predicate applied to variables 0, 1, ..., as it stands in a head.
  static Literal head(PredicateId predicate, int arity) {
    return {predicate, std::span(identity_renaming).first(static_cast<size_t>(arity))};
  }

  [[nodiscard]] uint64_t code() const { return code_; }
  [[nodiscard]] PredicateId predicate() const { return static_cast<PredicateId>(code_ >> 44U); }
  [[nodiscard]] int arity() const { return static_cast<int>(code_ >> 40U & 15U); }
  [[nodiscard]] Var arg(int index) const { return code_ >> (4U * static_cast<unsigned>(index)) & 15U; }

  /// The variables at the given arguments.
  [[nodiscard]] VarSet vars(ArgSet args = ~0U) const {
    VarSet set = 0;
    for (int i = 0; i < arity(); ++i) set |= has_bit(args, i) ? bit(arg(i)) : 0;
    return set;
  }
  /// The arguments that hold one of the given variables.
  [[nodiscard]] ArgSet mode(VarSet bound) const {
    ArgSet set = 0;
    for (int i = 0; i < arity(); ++i) set |= has_bit(bound, arg(i)) ? bit(i) : 0;
    return set;
  }
  [[nodiscard]] Literal with_predicate(PredicateId other) const {
    Literal result;
    result.code_ = uint64_t{other} << 44U | code_ << 20U >> 20U;
    return result;
  }
  [[nodiscard]] Literal renamed(const Renaming& renaming) const {
    Literal result;
    result.code_ = code_ >> 40U << 40U;
    for (int i = 0; i < arity(); ++i)
      result.code_ |= uint64_t{renaming[arg(i)]} << (4U * static_cast<unsigned>(i));
    return result;
  }

  auto operator<=>(const Literal&) const = default;

 private:
  uint64_t code_ = 0;
};

/// Boost does not declare that its moves never throw. A vector of rules, or of anything that holds one, would
/// then copy them all each time it grows.
struct Body : boost::container::small_vector<Literal, 8> {
  using small_vector::small_vector;
  Body() = default;
  Body(const Body&) = default;
  Body(Body&&) noexcept = default;
  Body& operator=(const Body&) = default;
  Body& operator=(Body&&) noexcept = default;
  ~Body() = default;
};

/// A value that stands in the place of a variable. It is Prolog text, since terms do not pass between
/// threads.
struct Constant {
  Var variable = 0;
  std::string text;

  auto operator<=>(const Constant&) const = default;
};

/// A definite clause whose head holds variables 0, 1, ... in order, or a headless one (a goal).
struct Rule {
  static constexpr PredicateId no_head = (1U << 20U) - 1;

  Literal head = Literal::head(no_head, 0);
  Body body;
  /// With B as `red`, `f(A):- colour(A,B).` is `f(A):- colour(A,red).` The generator's rules have none.
  std::vector<Constant> constants = {};

  [[nodiscard]] bool headless() const { return head.predicate() == no_head; }
  [[nodiscard]] int size() const { return static_cast<int>(body.size()) + (headless() ? 0 : 1); }
  [[nodiscard]] VarSet body_vars() const;
  [[nodiscard]] VarSet vars() const { return head.vars() | body_vars(); }
  /// Those that stand for constants.
  [[nodiscard]] VarSet constant_vars() const;
  [[nodiscard]] bool calls(PredicateId predicate) const;
  [[nodiscard]] bool recursive() const { return calls(head.predicate()); }
  /// The variables that a chain of literals links to `start`.
  [[nodiscard]] VarSet reach(VarSet start) const;
  /// Whether the literals, head included, do not fall into two groups that share no variable.
  [[nodiscard]] bool connected() const;
  [[nodiscard]] Rule without(size_t literal) const;
  /// The variables that only this literal has.
  [[nodiscard]] VarSet own_variables(size_t literal) const {
    return body[literal].vars() & ~without(literal).vars();
  }
  /// Renames the body and sorts it.
  [[nodiscard]] Rule renamed(const Renaming& renaming) const;

  bool operator==(const Rule& other) const = default;
  bool operator<(const Rule& other) const {
    return head != other.head   ? head < other.head
           : body != other.body ? body < other.body
                                : constants < other.constants;
  }
};

using Program = std::vector<Rule>;

/// The number of literals, heads included.
int size_of(const Program& program);
/// Whether some rule calls a predicate that the program defines.
bool has_inner_calls(const Program& program);

struct ProgramHash {
  size_t operator()(const Rule& rule) const;
  size_t operator()(const Program& program) const;
};

}  // namespace musper
