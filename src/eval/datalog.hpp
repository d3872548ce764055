#pragma once

#include <optional>
#include <stop_token>

#include "logic/id_table.hpp"
#include "prolog/database.hpp"

namespace musper::eval {

/// The least model of a predicate that is defined by ground facts and Datalog rules, computed bottom-up
/// and semi-naively. Nothing if it is defined otherwise, or if its model is too large to be worth keeping;
/// it is then answered on demand.
std::optional<TupleSet> materialise(const prolog::Database& database, prolog::Key key,
                                    const std::stop_token& stop);
/// With the procedures of `overlay`, which are over `terms`, in the place of the database's.
std::optional<TupleSet> materialise(const prolog::Database& database, const prolog::Procedures& overlay,
                                    const TermStore& terms, prolog::Key key, const std::stop_token& stop);

}  // namespace musper::eval
