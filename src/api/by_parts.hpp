#pragma once

#include "prolog/procedure.hpp"

namespace musper {

/// When a late part of a joined rule fails, Prolog backtracks through every combination of the earlier ones.
/// In a ground call the parts share no variable, so one proof of each is enough. For
/// `f(A):- p(A,B),q(B),p(A,C),r(C).` this gives
///
///     ( ground(f(A)) -> once((p(A,B),q(B))), once((p(A,C),r(C))) ; p(A,B),q(B),p(A,C),r(C) )
///
/// It gives the body as it is if that holds a cut, or has fewer than two parts with variables of their own.
Term body_by_parts(TermStore& terms, const prolog::Clause& clause);

}  // namespace musper
