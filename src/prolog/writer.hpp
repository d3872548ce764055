#pragma once

#include <string>
#include <string_view>

#include "logic/space.hpp"
#include "prolog/procedure.hpp"

namespace musper::prolog {

/// The atom as Prolog reads it back: quoted where it must be.
std::string quote_atom(std::string_view name);

/// A float as SWI-Prolog prints it: the shortest digits that read back, always with a fraction.
std::string write_real(double value);

/// An atom, a string or a number, as Prolog reads it back.
std::string write_atomic(const TermStore& terms, Term term);

/// A term for messages, in functional notation, cut short if long.
std::string write_term(const TermStore& terms, Term term);

/// The whole of a ground term, as an argument that Prolog reads back.
std::string write_constant(const TermStore& terms, Term term);

/// How a goal is written. Its variables are the arguments, and any from `arguments` on are `_`.
Spelling spelling_of(const TermStore& terms, Term goal, uint32_t arguments);

/// A clause as a learned rule is printed.
std::string write_clause(const TermStore& terms, const Clause& clause);

/// "name/arity" of a goal.
std::string write_indicator(const TermStore& terms, Term goal);
std::string write_indicator(const TermStore& terms, Key key);

/// What stands for each variable.
using VariableNames = std::array<std::string, limits::variables>;

std::string write_literal(const Space& space, Literal literal, const VariableNames& names);
std::string write_literal(const Space& space, Literal literal);

/// A rule as Popper prints it, with the body in the order given and the variables numbered as they appear.
std::string write_rule(const Space& space, const Rule& rule);

}  // namespace musper::prolog
