#pragma once

#include <map>
#include <tuple>

#include "logic/program.hpp"
#include "prolog/database.hpp"

namespace musper::prolog {

/// Whether a call with unbound arguments lists the same tuples as the ground calls accept.
enum class Safety : uint8_t {
  proven,
  guarded,   // it lists those and perhaps more, because it skips guards such as `(nonvar(X) -> Test ; true)`
  unproven,  // a cut, a negation, a type test or arithmetic may see an unbound argument
};

/// What the analysis knows of a predicate in one call mode.
struct ModeFacts {
  Safety safety = Safety::proven;
  /// The arguments that are ground in every answer.
  ArgSet ground = ~0U;
  /// There is at most one answer.
  bool single = true;

  bool operator==(const ModeFacts&) const = default;
};

/// Whether a call fits one of patterns such as "+- -+", in which + marks the arguments that must be in `set`.
bool fits_pattern(std::string_view patterns, uint32_t arity, ArgSet set);

/// Abstract interpretation of the background knowledge, by call mode.
///
/// A variable is *exposed* while it may share with an unbound argument of the call. A goal that touches
/// no exposed variable runs the same whether or not the caller bound those arguments, however impure it
/// is. So a clause is safe if each of its goals touches none, or is itself safe in the mode it is given.
class ModeAnalysis {
 public:
  explicit ModeAnalysis(const Database& database) : database_(database) {}

  ModeFacts analyse(Key key, ArgSet bound);
  /// The same for clauses that are not in the database, though those that they call are.
  ModeFacts analyse(const Procedure& procedure, ArgSet bound);

 private:
  class ClauseWalk;
  struct Entry {
    ModeFacts facts;
    int pass = -1;
  };

  /// By argument, the name of the user's predicate that a call hands over, as `maplist(double,A,B)` does.
  using Closures = std::map<uint32_t, Term>;

  ModeFacts lookup(Key key, ArgSet bound, ModuleId module, Closures closures = {});
  ModeFacts analyse_clauses(const Procedure& procedure, ArgSet bound, const Closures& closures = {});

  const Database& database_;
  std::map<std::tuple<const Procedure*, ArgSet, Closures>, Entry> entries_;
  int pass_ = 0;
  int depth_ = 0;
  bool changed_ = false;
};

/// The clauses under another name, and without the cuts that stand directly in their bodies. Their calls
/// stay as they are, so every call that the predicate accepts, they accept too.
Procedure without_cuts(TermStore& terms, const Procedure& procedure, Term name);

}  // namespace musper::prolog
