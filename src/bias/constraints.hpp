#pragma once

#include <string_view>

#include "bias/bias.hpp"
#include "bias/circuit.hpp"

namespace musper::bias {

/// What musper defines for the rules and constraints of a bias to read.
inline constexpr std::string_view hypothesis_predicates =
    "clause/1 head_literal/4 body_literal/4 literal/3 clause_var/2 head_var/2 body_var/2 var_type/3 "
    "var_in_literal/4 body_size/2 recursive/0 recursive_clause/3 vars/2 var_member/2 var_pos/3";

/// A fact about one rule of a hypothesis: an input of the circuit.
struct Feature {
  enum class Kind : uint8_t { literal, in_body, has_type, body_size };
  Kind kind = Kind::literal;
  size_t slot = 0;
  Literal literal;
  int variable = 0;
  /// A type or a size.
  int value = 0;

  auto operator<=>(const Feature&) const = default;
};

/// The bias's constraints, ground for the programs of one shape, whatever its body lengths.
struct Constraints {
  struct Violation {
    int line = 0;
    Signal signal = never;
  };

  Circuit circuit;
  std::vector<Feature> features;
  std::vector<Violation> violations;
  Signal violated = never;

  // Pruning may rely on these. Each is read off the circuit, and false when in doubt.
  /// Renaming body-only variables changes nothing.
  bool symmetric = true;
  /// A rule stays admitted when literals go, so long as the same head variables stay in the body.
  bool survives_dropping = true;
  /// And when two variables of one type merge.
  bool survives_merging = true;

  /// Literals that the first rule may not hold under any numbering, sorted.
  std::vector<Literal> banned;

  /// Whether the rules that `kept` numbers, taken out of an admitted program, are sure to satisfy `part`.
  [[nodiscard]] bool imply(const Constraints& part, const std::vector<size_t>& kept) const;
  /// Those that look at this slot alone, as constraints on a one-rule shape.
  [[nodiscard]] Constraints of_slot(size_t slot) const;
  /// Whether those of a one-rule shape cannot tell a folded literal from the one that it stands for.
  [[nodiscard]] bool ignore(const Space& space, const Folding& folding) const;
  /// Whether some numbering of its variables satisfies the constraints of a one-rule shape.
  [[nodiscard]] bool admits(const Space& space, const Rule& rule) const;
  /// Whether the rules satisfy those of their shape, in this order and with their variables as they are
  /// numbered.
  [[nodiscard]] bool admits(const Space& space, const Program& program) const;
};

/// Throws InputError.
Constraints ground_constraints(const Bias& bias, const Space& space, const Shape& shape,
                               const std::stop_token& stop = {});

}  // namespace musper::bias
