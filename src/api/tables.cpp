#include <fmt/format.h>

#include <cmath>
#include <set>

#include "api/table_parts.hpp"

namespace musper {

Tables Tables::read(const std::filesystem::path& path, const std::stop_token& stop) {
  return Tables(std::make_shared<Parts>(Parts{tables::read_dataset(path, stop)}));
}

Tables Tables::from_columns(const std::string& name, const std::vector<TableColumn>& columns) {
  using tables::Declared;
  tables::RawTable table{name, name};
  std::set<std::string> names;
  for (const TableColumn& column : columns) {
    if (!names.insert(column.name).second)
      throw InputError(name, 0, fmt::format("two columns are named '{}'", column.name));
    tables::RawColumn& raw = table.columns.emplace_back(tables::RawColumn{column.name});
    if (const auto* const numbers = std::get_if<std::vector<double>>(&column.cells)) {
      raw.declared = Declared::number;
      for (const double number : *numbers) raw.cells.add(std::isnan(number) ? "" : fmt::format("{}", number));
    } else {
      raw.declared = column.verbatim ? Declared::labels : Declared::nothing;
      for (const std::string& text : std::get<std::vector<std::string>>(column.cells)) raw.cells.add(text);
    }
    if (raw.cells.size() != table.rows())
      throw InputError(name, 0,
                       fmt::format("the column '{}' has {} rows, and the first has {}", column.name,
                                   raw.cells.size(), table.rows()));
    table.check_size();
  }
  auto parts = std::make_shared<Parts>(Parts{{name}});
  parts->dataset.tables.push_back(std::move(table));
  return Tables(std::move(parts));
}

bool Tables::are_at(const std::filesystem::path& path) { return tables::holds_tables(path); }

std::vector<std::string> Tables::files() const {
  std::vector<std::string> all;
  for (const tables::RawTable& table : parts_->dataset.tables) all.push_back(table.file);
  return all;
}

const std::vector<std::string>& Tables::warnings() const { return parts_->dataset.warnings; }

}  // namespace musper
