#pragma once

#include <map>

#include "logic/program.hpp"
#include "prolog/database.hpp"

namespace musper::prolog {

/// Finds the call modes that are of no use because they can never give values to their unbound arguments.
///
///     next(X,Y) :- Y is X + 1.        absent(X) :- \+ present(X).
///
/// `next(X,3)` is sure to raise an error, and `absent(X)` is sure to leave X unbound. The analysis follows
/// the variables that are certainly still unbound through the clauses. In doubt, a mode is of use.
class FreenessAnalysis {
 public:
  explicit FreenessAnalysis(const Database& database) : database_(database) {}

  /// `free` are the arguments that are distinct fresh variables at the call.
  bool can_bind(Key key, ArgSet free);

 private:
  class ClauseWalk;
  /// The free arguments that every answer leaves free; nothing if there can be no answer.
  using Outcome = std::optional<ArgSet>;
  struct Entry {
    Outcome outcome;
    int pass = -1;
  };

  Outcome lookup(Key key, ArgSet free, ModuleId module);

  const Database& database_;
  std::map<std::pair<const Procedure*, ArgSet>, Entry> entries_;
  int pass_ = 0;
  int depth_ = 0;
  bool changed_ = false;
};

}  // namespace musper::prolog
