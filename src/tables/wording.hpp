// A model in the words of its own columns.
#pragma once

#include "tables/model.hpp"

namespace musper::tables {

/// Such as `amount >= 900 and account has no trans with (balance < 0)`.
std::string describe(const Schema& schema, const Pattern& pattern);

/// Such as "numbers with a decimal comma", "categories" or "key".
std::string describe(const ColumnSchema& column);

/// Such as `loan.account_id -> account.account_id`.
std::string describe(const Schema& schema, const Link& link);

}  // namespace musper::tables
