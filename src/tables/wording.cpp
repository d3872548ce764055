#include "tables/wording.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tables/links.hpp"

namespace musper::tables {
namespace {

/// In quotes where it could be taken for several words.
std::string word(std::string_view text) {
  const std::string shown = printable(text);
  return shown.empty() || shown.find_first_of(" ()\"") != std::string::npos ? '"' + shown + '"' : shown;
}

/// The table's name, unless several links lead there.
std::string name_of(const Schema& schema, Hop hop) {
  const Link& link = schema.links[hop.link];
  std::string table = word(schema.tables[schema.end_of(hop)].name);
  const auto is_alike = [&](const Link& other) {
    return std::minmax(other.child, other.parent) == std::minmax(link.child, link.parent);
  };
  if (link.child != link.parent && std::ranges::count_if(schema.links, is_alike) == 1) return table;
  const std::string& key = schema.tables[link.child].columns[link.child_columns[0]].name;
  const std::string role = word(without_key_suffix(key).empty() ? key : without_key_suffix(key));
  return hop.to_parent ? role : fmt::format("{} (as {})", table, role);
}

std::string describe(const ColumnSchema& column, const Test& test) {
  if (test.comparison >= Comparison::missing)
    return test.comparison == Comparison::missing ? "is missing" : "is present";
  if (test.comparison <= Comparison::is_not)
    return (test.comparison == Comparison::is ? "= " : "!= ") + word(test.category);
  return (test.comparison == Comparison::at_least ? ">= " : "< ") +
         (column.reading.kind == Kind::date ? write_date(test.bound, !column.whole)
                                            : fmt::format("{}", test.bound));
}

/// `path` leads to the row, as `account.district` does.
void add_phrases(const Schema& schema, size_t table, const Pattern& pattern, const std::string& path,
                 std::vector<std::string>& phrases) {
  const std::string prefix = path.empty() ? "" : path + '.';
  for (const Test& test : pattern.tests) {
    const ColumnSchema& column = schema.tables[table].columns[test.column];
    phrases.push_back(prefix + word(column.name) + ' ' + describe(column, test));
  }
  for (const Linked& linked : pattern.links) {
    const std::string name = name_of(schema, linked.hop);
    const bool is_bare = linked.where.tests.empty() && linked.where.links.empty();
    if (linked.hop.to_parent && !linked.fewer && !is_bare) {
      add_phrases(schema, schema.end_of(linked.hop), linked.where, prefix + name, phrases);
      continue;
    }
    std::vector<std::string> inner;
    add_phrases(schema, schema.end_of(linked.hop), linked.where, "", inner);
    const std::string amount =
        linked.count == 1 ? (linked.fewer ? "no" : "some")
                          : fmt::format("{} {}", linked.fewer ? "fewer than" : "at least", linked.count);
    phrases.push_back(fmt::format("{}has {} {}{}", path.empty() ? "" : path + ' ', amount, name,
                                  is_bare ? "" : fmt::format(" with ({})", fmt::join(inner, " and "))));
  }
}

std::string key_name(const TableSchema& table, const std::vector<size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const size_t column : columns) names.push_back(word(table.columns[column].name));
  return fmt::format("{}.{}", word(table.name), fmt::join(names, "+"));
}

}  // namespace

std::string describe(const Schema& schema, const Pattern& pattern) {
  std::vector<std::string> phrases;
  add_phrases(schema, schema.target_table, pattern, "", phrases);
  return fmt::format("{}", fmt::join(phrases, " and "));
}

std::string describe(const ColumnSchema& column) {
  if (column.role != Role::feature)
    return column.role == Role::target ? "target" : column.role == Role::key ? "key" : "ignored";
  const Reading& reading = column.reading;
  if (reading.kind == Kind::category) return "category";
  if (reading.kind == Kind::number)
    return reading.decimal_mark == ',' ? "number, with a decimal comma" : "number";
  return reading.order == DateOrder::month_first ? "date, month first" : "date";
}

std::string describe(const Schema& schema, const Link& link) {
  return key_name(schema.tables[link.child], link.child_columns) + " -> " +
         key_name(schema.tables[link.parent], link.parent_columns);
}

}  // namespace musper::tables
