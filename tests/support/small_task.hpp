#pragma once

#include <compare>
#include <functional>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

// A model of tiny tasks that shares no code with the product, for the tests to compare it with.
namespace reference {

/// The constants are 0 to 3.
inline constexpr int constants = 4;
inline constexpr int untyped = -1;

using Tuple = std::vector<int>;

struct Predicate {
  std::string name;
  int arity = 0;
  std::vector<int> types;
  /// Which arguments a call must bind.
  std::vector<bool> inputs;
  bool declares_direction = false;
  std::set<Tuple> facts;
  /// Prolog that defines the same relation, if it is not written as facts.
  std::string procedure;
};

struct Atom {
  size_t predicate = 0;
  std::vector<int> vars;

  bool operator==(const Atom&) const = default;
  bool operator<(const Atom& other) const {
    return std::tie(predicate, vars) < std::tie(other.predicate, other.vars);
  }
};

/// The head's variables are 0, 1, ...
struct Clause {
  size_t head = 0;
  std::vector<Atom> body;

  [[nodiscard]] int size() const { return 1 + static_cast<int>(body.size()); }
  [[nodiscard]] int calls(size_t predicate) const;
  bool operator==(const Clause&) const = default;
  bool operator<(const Clause& other) const {
    return std::tie(head, body) < std::tie(other.head, other.body);
  }
};

using Clauses = std::vector<Clause>;

struct BiasConstraint {
  std::string text;
  /// Of a rule and its number in the program.
  std::function<bool(const Clause&, int)> violated;
};

struct SmallTask {
  /// The background predicates, then the target, then any invented ones.
  std::vector<Predicate> predicates;
  size_t target = 0;
  std::vector<Tuple> positives;
  std::vector<Tuple> negatives;
  int max_vars = 3;
  int max_body = 2;
  int max_clauses = 2;
  int max_literals = 100;
  int max_recursive_calls = 1;
  bool recursion = false;
  bool invention = false;
  bool datalog = true;
  bool singletons = true;
  std::vector<BiasConstraint> constraints;

  [[nodiscard]] std::string background_text() const;
  [[nodiscard]] std::string examples_text() const;
  [[nodiscard]] std::string bias_text() const;
  [[nodiscard]] std::string text(const Clauses& program) const;
  /// Reads rules as the product prints them, and adds the predicates that they invent.
  Clauses read(const std::vector<std::string>& rules);
};

/// A closed world is recursion with a right label on every tuple.
/// With `inverses` it has rules or recursion, directions, a procedure, and two relations that undo each
/// other.
enum class Flavour : uint8_t { rules, recursion, invention, closed_world, inverses };

SmallTask random_task(uint32_t seed, Flavour flavour, bool noisy = false);

/// Every tuple of this length.
std::vector<Tuple> tuples(int arity, int values = constants);

}  // namespace reference
