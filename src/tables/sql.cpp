#include "tables/sql.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace musper::tables {
namespace {

std::string enclosed(std::string_view text, char quote) {
  std::string out(1, quote);
  for (const char c : text) out.append(c == quote ? 2 : 1, c);
  return out + quote;
}

/// A comparison with NULL is never true, and `IS NOT TRUE` keeps that so under a negation. The subqueries
/// read no outer row, so each runs once, with or without an index.
class SqlWriter {
 public:
  SqlWriter(const Schema& schema, const std::string& table) : schema_(schema), target_name_(table) {}

  /// Empty if it has no conditions.
  [[nodiscard]] std::string condition(size_t table, const Pattern& pattern, int depth) const {
    std::vector<std::string> parts;
    for (const Test& test : pattern.tests) parts.push_back(comparison(table, test, depth));
    for (const Linked& linked : pattern.links) parts.push_back(subquery(linked, depth));
    return fmt::format("{}", fmt::join(parts, " AND "));
  }

 private:
  [[nodiscard]] std::string columns(size_t table, const std::vector<size_t>& numbers, int depth) const {
    std::vector<std::string> names;
    names.reserve(numbers.size());
    for (const size_t number : numbers)
      names.push_back(fmt::format("t{}.{}", depth, sql_name(schema_.tables[table].columns[number].name)));
    return fmt::format("{}", fmt::join(names, ", "));
  }

  [[nodiscard]] std::string comparison(size_t table, const Test& test, int depth) const {
    const ColumnSchema& column = schema_.tables[table].columns[test.column];
    const std::string name = columns(table, {test.column}, depth);
    if (test.comparison >= Comparison::missing)
      return name + (test.comparison == Comparison::missing ? " IS NULL" : " IS NOT NULL");
    if (test.comparison <= Comparison::is_not)
      return name + (test.comparison == Comparison::is ? " = " : " <> ") + sql_text(test.category);
    const std::string_view sign = test.comparison == Comparison::at_least ? ">=" : "<";
    if (column.reading.kind == Kind::number)
      return fmt::format("{} {} {}", column.stored_as_text ? "CAST(NULLIF(" + name + ", '') AS REAL)" : name,
                         sign, test.bound);
    return fmt::format("{} {} '{}'", column.whole ? name : "datetime(" + name + ")", sign,
                       write_date(test.bound, !column.whole));
  }

  [[nodiscard]] std::string subquery(const Linked& linked, int depth) const {
    const Link& link = schema_.links[linked.hop.link];
    const size_t end = schema_.end_of(linked.hop);
    const bool up = linked.hop.to_parent;
    const std::string own =
        columns(schema_.start_of(linked.hop), up ? link.child_columns : link.parent_columns, depth);
    const std::string theirs = columns(end, up ? link.parent_columns : link.child_columns, depth + 1);
    const std::string where = condition(end, linked.where, depth + 1);
    const std::string query = fmt::format(
        "{} IN (SELECT {} FROM {} AS t{}{}{})", link.child_columns.size() > 1 ? '(' + own + ')' : own, theirs,
        sql_name(end == schema_.target_table ? target_name_ : schema_.tables[end].name), depth + 1,
        where.empty() ? "" : " WHERE " + where,
        linked.count > 1 ? fmt::format(" GROUP BY {} HAVING COUNT(*) >= {}", theirs, linked.count) : "");
    return linked.fewer ? '(' + query + ") IS NOT TRUE" : query;
  }

  const Schema& schema_;
  const std::string& target_name_;
};

}  // namespace

std::string sql_name(std::string_view name) { return enclosed(name, '"'); }

std::string sql_text(std::string_view text) { return enclosed(text, '\''); }

std::string write_sql(const Model& model, const std::string& table) {
  // SQLite allows a CASE 1,000 branches.
  constexpr size_t most_branches = 900;
  const SqlWriter writer(model.schema, table);
  std::string cases;
  std::string ends;
  for (size_t at = 0; at + 1 < model.rules.size(); ++at) {
    const ListedRule& rule = model.rules[at];
    if (at % most_branches == 0) {
      cases += at == 0 ? "CASE\n" : "  ELSE CASE\n";
      ends += "\nEND";
    }
    const std::string condition = writer.condition(model.schema.target_table, rule.pattern, 0);
    cases += fmt::format("  WHEN {} THEN {}\n", condition.empty() ? "TRUE" : condition,
                         sql_text(model.classes[rule.label]));
  }
  return fmt::format("SELECT t0.*, {}{}{}{} AS predicted\nFROM {} AS t0;\n", cases,
                     cases.empty() ? "" : "  ELSE ", sql_text(model.classes[model.rules.back().label]), ends,
                     sql_name(table));
}

}  // namespace musper::tables
