#pragma once

#include <functional>

#include "prolog/database.hpp"

namespace musper::prolog {

/// A goal in a clause that can be reached.
struct Call {
  /// As written. It is a variable if the goal is known only at run time.
  Term goal = no_term;
  /// With the arguments that call/N adds.
  Key key = 0;
  const Procedure* procedure = nullptr;
  /// The last of the task's own clauses on the way.
  Place place;
  bool in_library = false;
};

/// Visits the goals in the bodies of `roots`, and in every clause that they can lead to, also through the
/// goal arguments of predicates such as findall/3 and maplist/2.
void for_each_call(const Database& database, const std::vector<Clause>& roots, ModuleId module,
                   const std::function<void(const Call&)>& visit);

}  // namespace musper::prolog
