#pragma once

#include <vector>

#include "logic/id_table.hpp"
#include "logic/space.hpp"
#include "logic/terms.hpp"

namespace musper::eval {

/// The tuples of one predicate, or the examples of one, with the types of their arguments.
struct TypedTuples {
  TupleSet* tuples = nullptr;
  const std::vector<TypeId>* types = nullptr;
};

/// Replaces facts with variables by finitely many ground ones that entail the same examples.
///
///     same_row([X,_],[X,_]).   cell(s1,[1,2]).   cell(s2,[3,4]).
///
/// Here only 1 and 3 can ever meet X, and only 2 and 4 the other variables, so eight facts do.
///
/// Positions that a rule or a shared variable can unify form a class, and a class's universe is the terms
/// built from the functors seen in it. Mapping every other term to some term of the universe keeps each
/// fact true and each example as it is, so it maps any proof to a proof over the ground facts.
/// That needs `all` to be everything that rules may call. Returns false, and changes nothing, if a
/// universe is infinite (as with lists) or large.
bool ground_open_facts(TermStore& terms, const std::vector<TypedTuples>& all);

}  // namespace musper::eval
