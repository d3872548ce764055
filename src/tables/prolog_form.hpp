// A model and its data as Prolog. A column is a predicate from a row to its value, such as
// `loan_amount(loan_7,9000)`, and a link is one from a row to its parent.
#pragma once

#include "tables/data.hpp"

namespace musper::tables {

/// A predicate for each class that has rules, and one that gives a row its class.
Rules write_prolog(const Model& model);

/// Popper's files, on which that program runs. Its classes are the targets, each against the classes after it
/// in the list. Throws Cancelled.
TaskTexts write_task(const Model& model, const Data& data, const std::stop_token& stop);

}  // namespace musper::tables
