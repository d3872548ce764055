// What follows from a few literals for all values, where each is of a pure relation. The engine searches for
// a counterexample with all variables unbound, and the answer is yes only if that search ends without one.
#pragma once

#include "eval/oracle.hpp"
#include "logic/space.hpp"

namespace musper::eval {

/// Whether two variables are equal in each solution, as A and C are in `cons(B,H,A),tail(B,C)`.
bool forces_equal(Oracle& oracle, const Space& space, const Body& premises, VarSet pair);

/// Whether the literal has a solution wherever the premises have one, as `tail(B,A)` has after `cons(B,H,A)`.
bool implies(Oracle& oracle, const Space& space, const Body& premises, Literal literal);

}  // namespace musper::eval
