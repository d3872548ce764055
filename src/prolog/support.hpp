#pragma once

// Finding out, before any search, whether the engine has all that a task can reach.

#include <stop_token>
#include <string>
#include <vector>

#include "logic/source.hpp"
#include "prolog/database.hpp"

namespace musper::prolog {

/// The gap with the caller's place, if it has none of its own.
Gap gap_at(Gap gap, Place caller);

/// Why a call of an undefined predicate is refused; nothing if it is simply a predicate without clauses.
std::optional<Gap> missing_predicate(const Database& database, const TermStore& terms, Key key, Place caller);

/// Why a built-in such as assert/1 is refused in a query.
std::string only_in_directives(const TermStore& terms, Key key);

/// Whether a number or a string stands where the body needs a goal.
bool has_uncallable_goal(const TermStore& terms, Term body);

/// Whether the goal can at most print, look at the clock and the like.
bool changes_nothing(const Database& database, Term goal, ModuleId module);

/// Whether some call of the predicate might be refused, now or when it runs.
bool may_be_refused(const Database& database, Key key);

/// Whether some call of the predicate might raise an error.
bool may_raise_errors(const Database& database, Key key);

/// Finds the defined predicate that an undefined one is most likely a slip for.
class Suggester {
 public:
  explicit Suggester(const Database& database) : database_(database) {}

  /// " (did you mean p/2?)", or empty. Only the first few requests get one, since each takes time.
  std::string suggest(Key key);

 private:
  const Database& database_;
  std::vector<std::string> defined_;
  int requests_ = 0;
};

/// Follows all calls from the bodies of `roots`. Throws Unsupported at one that the engine lacks, and warns
/// of those that are undefined.
void check_calls(const Database& database, const std::vector<Clause>& roots, Warnings& warnings);

}  // namespace musper::prolog
