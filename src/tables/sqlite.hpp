#pragma once

#include "tables/dataset.hpp"

namespace musper::tables {

bool is_sqlite_file(const std::filesystem::path& path);

/// Its ordinary tables with their keys; no views. Throws InputError or Cancelled.
Dataset read_sqlite(const std::filesystem::path& path, const std::stop_token& stop);

/// Gives the tables the types and keys that the SQL declares. It runs on an empty database in memory, and
/// can reach no file. Throws InputError or Cancelled.
void apply_schema(const Source& sql, Dataset& dataset, const std::stop_token& stop);

}  // namespace musper::tables
