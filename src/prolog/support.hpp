#pragma once

#include <string>
#include <vector>

#include "logic/source.hpp"
#include "prolog/database.hpp"

namespace musper::prolog {

/// Whether SWI-Prolog refuses clauses for this predicate: it lets users redefine all but the ISO built-ins.
bool is_protected(const Database& database, Key key);

/// Whether running `goal` could reach assert/1 or one of its kin.
bool changes_clauses(const Database& database, Term goal);

/// Why the predicate is not supported, if it is one of SWI-Prolog's that is known not to be; else empty.
std::string why_unsupported(const Database& database, Key key);

/// " (did you mean p/2?)" if the user defined something close to `key`; else empty.
std::string suggest_predicate(const Database& database, Key key);

/// Follows all calls from `roots`. Throws InputError at one that is not supported and warns of those that
/// are undefined.
void check_calls(const Database& database, const std::vector<Clause>& roots, Warnings& warnings);

}  // namespace musper::prolog
