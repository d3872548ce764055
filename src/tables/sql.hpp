#pragma once

#include "tables/model.hpp"

namespace musper::tables {

/// As a quoted name, and as a text.
std::string sql_name(std::string_view name);
std::string sql_text(std::string_view text);

/// One SELECT that gives each row of the target table, under the name `table`, with its predicted class.
std::string write_sql(const Model& model, const std::string& table);

}  // namespace musper::tables
