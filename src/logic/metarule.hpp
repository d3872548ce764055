#pragma once

#include <optional>

#include "logic/program.hpp"

namespace musper {

/// A template for the rules of one head: `P(A,B):- Q(A,C),R(C,B).` with a choice of predicates for Q and R.
struct Metarule {
  struct Atom {
    /// Its variables, with any predicate.
    Literal literal;
    /// The predicates that may stand there.
    std::vector<PredicateId> choices;
    /// An earlier atom whose predicate it must have.
    std::optional<size_t> same_as;
  };

  /// Whether it calls its own head, which no choice does.
  [[nodiscard]] bool recursive() const;
  /// Those that call no learned predicate besides the `heads`, each with its body sorted. A body may repeat a
  /// literal. Throws InputError if they are too many.
  [[nodiscard]] std::vector<Rule> instances(std::span<const Literal> heads) const;
  /// Whether the rule is an instance, with its variables named as here.
  [[nodiscard]] bool matches(const Rule& rule) const;

  Literal head;
  std::vector<Atom> body;
  /// The variables that become constants.
  VarSet constants = 0;
  /// Predicates from this one on are learned.
  PredicateId first_learned = 0;
};

}  // namespace musper
