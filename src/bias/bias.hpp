#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <stop_token>

#include "bias/syntax.hpp"
#include "logic/space.hpp"

namespace musper::bias {

/// A `head_pred` or `body_pred`, with its `type` and `direction`. A `body_pred` with several types is
/// declared once for each.
struct Declaration {
  /// Whether a call with these arguments bound follows a direction, or none is declared.
  [[nodiscard]] bool allows(ArgSet bound) const {
    return directions.empty() ||
           std::ranges::any_of(directions, [&](ArgSet in) { return is_subset(in, bound); });
  }
  /// The arguments that are inputs in some direction.
  [[nodiscard]] ArgSet inputs() const {
    return std::accumulate(directions.begin(), directions.end(), ArgSet{0}, std::bit_or());
  }

  std::string name;
  int arity = 0;
  std::vector<TypeId> types;
  /// The inputs of each direction. They are alternatives.
  std::vector<ArgSet> directions;
  int line = 0;
  Traits traits = {};
  /// Of a folded predicate, as terms of the background knowledge; none if any value will do.
  std::vector<Term> folded_values = {};
  /// The names and arities behind Traits::passes.
  std::vector<std::pair<std::string, int>> passed = {};
};

/// One of Metagol's metarules for one head, with its predicates by name.
struct NamedMetarule {
  struct Atom {
    /// A name, or else the number of a predicate variable.
    std::optional<std::string> name;
    uint32_t variable = 0;
    std::vector<Var> args;
  };

  std::string head;
  int arity = 0;
  std::vector<Atom> body;
  VarSet constants = 0;
};

/// A bias file, with its declarations worked out. Its constraints are ground later, once for each shape.
struct Bias {
  Text text;
  std::vector<Declaration> heads;
  std::vector<Declaration> body;
  std::vector<std::string> type_names;
  /// The same, as terms of `text`.
  std::vector<Term> type_terms;
  int max_vars = 6;
  int max_body = 10;
  int max_clauses = 2;
  bool recursion = false;
  bool mutual_recursion = false;
  int max_recursive_calls = 1;
  bool invention = false;
  bool non_datalog = false;
  bool allow_singletons = false;
  /// The default of NOPI's files, which `allow_singletons` overrides.
  bool no_singletons = false;
  bool negated_invention = false;
  /// Those of `body` that may also stand negated.
  std::vector<Declaration> negatable;
  /// `geq`, `leq` and `add`, each with the bounds of its threshold as an opening.
  std::vector<Declaration> numerical;
  int max_magic = 4;
  int max_numeric = 2;
  // What Aleph's modes and settings become. Space explains the first four.
  VarSet constant_head = 0;
  VarSet head_outputs = 0;
  int max_layers = INT32_MAX;
  RuleBounds rule_bounds;
  /// Its settings allow errors.
  bool noisy = false;
  /// Names of background predicates that get a rule as `Head :- Body`. The first rules out its extensions
  /// too.
  std::string prune_with;
  std::string reject_with;
  /// If above 0, so many random atoms take the place of the negatives.
  int sampled_negatives = 0;
  // Only a Metagol task sets these.
  std::vector<NamedMetarule> metarules;
  std::vector<std::string> invented_names;
  /// So many of `body`, from the first, may stand for a predicate variable.
  size_t body_preds = 0;
  /// Programs must pass `non_functional/1`.
  bool functional = false;
  /// The numbers of the statements that are constraints.
  std::vector<size_t> constraints;
};

/// Bounds from flags, which take the place of the bias's own, also where its rules read them.
struct Bounds {
  std::optional<int> max_vars, max_body, max_clauses;
};

/// Parses a bias and works out its declarations. Throws InputError.
Bias read_bias(const Source& source, Warnings& warnings, const std::stop_token& stop = {},
               const Bounds& bounds = {});

}  // namespace musper::bias
