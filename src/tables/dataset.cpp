#include "tables/dataset.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/predicate.hpp>
#include <set>

#include "logic/limits.hpp"
#include "musper/error.hpp"
#include "tables/csv.hpp"
#include "tables/sqlite.hpp"

namespace musper::tables {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::any_of(
      extensions, [&](std::string_view one) { return boost::iequals(path.extension().string(), one); });
}

/// Editors and archivers leave files such as `._loans.csv` and `~$loans.csv`.
std::set<fs::path> csv_files_in(const fs::path& folder) {
  std::set<fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (has_extension(name, {".csv", ".tsv"}) && !name.starts_with('.') && !name.starts_with('~'))
      files.insert(entry.path());
  }
  return files;
}

/// An exact match, or else one that differs in case, as in SQL.
template <class Named>
std::optional<size_t> position_of(const std::vector<Named>& all, std::string_view name) {
  auto found = std::ranges::find(all, name, &Named::name);
  if (found == all.end())
    found = std::ranges::find_if(all, [&](const Named& one) { return boost::iequals(one.name, name); });
  return found == all.end() ? std::nullopt : std::optional<size_t>(found - all.begin());
}

Dataset read_folder(const fs::path& folder, const std::stop_token& stop) {
  Dataset dataset{folder.string()};
  const std::set<fs::path> files = csv_files_in(folder);
  if (files.empty()) throw InputError(dataset.name, 0, "this folder has no file that ends in .csv or .tsv");
  if (files.size() > limits::tables)
    throw InputError(dataset.name, 0, fmt::format("has more than the limit of {} tables", limits::tables));
  for (const fs::path& file : files) {
    if (const std::optional<size_t> other = dataset.find(file.stem().string()))
      throw InputError(file.string(), 0, "names the same table as " + dataset.tables[*other].file);
    dataset.tables.push_back(
        read_csv(file.stem().string(), read_source(file, dataset.warnings), dataset.warnings, stop));
  }
  if (std::error_code ignored; exists(folder / "schema.sql", ignored))
    apply_schema(read_source(folder / "schema.sql", dataset.warnings), dataset, stop);
  return dataset;
}

}  // namespace

std::optional<size_t> RawTable::find(std::string_view column) const { return position_of(columns, column); }

std::optional<size_t> Dataset::find(std::string_view table) const { return position_of(tables, table); }

std::string RawTable::remark(size_t row, const std::string& cause) const {
  if (!lines.empty()) return fmt::format("{}:{}: {}", file, lines[row], cause);
  return fmt::format("{}: row {} of {}: {}", file, row + 1, printable(name), cause);
}

void RawTable::fail(size_t row, const std::string& cause) const {
  if (!lines.empty()) throw InputError(file, static_cast<int>(lines[row]), cause);
  throw InputError(file, 0, fmt::format("row {} of {}: {}", row + 1, printable(name), cause));
}

void RawTable::check_size() const {
  const auto check = [&](size_t count, size_t most, std::string_view what) {
    if (count > most)
      throw InputError(file, 0,
                       fmt::format("{} has more than the limit of {} {}", printable(name), most, what));
  };
  check(columns.size(), limits::table_columns, "columns");
  check(rows() * columns.size(), limits::table_cells, "cells");
  for (const RawColumn& column : columns)
    check(column.cells.bytes(), limits::file_bytes, "bytes in a column");
}

bool holds_tables(const fs::path& path) {
  std::error_code ignored;
  if (is_directory(path, ignored))
    return !exists(path / "bias.pl", ignored) && !exists(path / "exs.pl", ignored) &&
           !csv_files_in(path).empty();
  return has_extension(path, {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet"}) || is_sqlite_file(path);
}

Dataset read_dataset(const fs::path& path, const std::stop_token& stop) {
  if (std::error_code ignored; is_directory(path, ignored)) return read_folder(path, stop);
  if (is_sqlite_file(path)) return read_sqlite(path, stop);
  if (has_extension(path, {".xlsx", ".xls", ".ods", ".parquet", ".gz", ".zip"}))
    throw InputError(path.string(), 0, "this format is not supported; save the table as CSV");
  Dataset dataset{path.string()};
  dataset.tables.push_back(
      read_csv(path.stem().string(), read_source(path, dataset.warnings), dataset.warnings, stop));
  return dataset;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break = "\xC2\xA0";
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; };
  while (!text.empty() && (is_space(text.front()) || text.starts_with(no_break)))
    text.remove_prefix(is_space(text.front()) ? 1 : no_break.size());
  while (!text.empty() && (is_space(text.back()) || text.ends_with(no_break)))
    text.remove_suffix(is_space(text.back()) ? 1 : no_break.size());
  return text;
}

}  // namespace musper::tables
