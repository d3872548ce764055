#include "tables/model.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "logic/text.hpp"

namespace musper::tables {
namespace {

using Json = nlohmann::ordered_json;

// In the order of their enumerators.
constexpr std::array<std::string_view, 4> role_names = {"feature", "target", "key", "ignored"};
constexpr std::array<std::string_view, 3> kind_names = {"number", "date", "category"};
constexpr std::array<std::string_view, 2> order_names = {"day-first", "month-first"};
constexpr std::array<std::string_view, 6> comparison_names = {"=", "!=", ">=", "<", "missing", "present"};

/// SQLite's texts need not be UTF-8, which JSON's must. Any other is written as its bytes.
Json json_of_text(const std::string& text) {
  for (size_t at = 0; at < text.size();) {
    if (!next_utf8(text, at)) return std::vector<uint8_t>(text.begin(), text.end());
  }
  return text;
}

std::string text_from(const Json& json) {
  if (!json.is_array()) return json.get<std::string>();
  const auto bytes = json.get<std::vector<uint8_t>>();
  return {bytes.begin(), bytes.end()};
}

Json json_of(const Schema& schema, size_t table, const Pattern& pattern) {
  Json all = Json::array();
  for (const Test& test : pattern.tests) {
    const ColumnSchema& column = schema.tables[table].columns[test.column];
    Json json{{"column", json_of_text(column.name)},
              {"test", comparison_names[static_cast<size_t>(test.comparison)]}};
    if (test.comparison <= Comparison::is_not) {
      json["value"] = json_of_text(test.category);
    } else if (test.comparison <= Comparison::below) {
      json["value"] =
          column.reading.kind == Kind::date ? Json(write_date(test.bound, !column.whole)) : Json(test.bound);
    }
    all.push_back(std::move(json));
  }
  for (const Linked& linked : pattern.links) {
    all.push_back({{"link", linked.hop.link},
                   {"to", linked.hop.to_parent ? "parent" : "children"},
                   {linked.fewer ? "fewer_than" : "at_least", linked.count},
                   {"where", json_of(schema, schema.end_of(linked.hop), linked.where)}});
  }
  return all;
}

Json json_of(const TableSchema& table) {
  Json columns = Json::array();
  for (const ColumnSchema& column : table.columns) {
    columns.push_back({{"name", json_of_text(column.name)},
                       {"role", role_names[static_cast<size_t>(column.role)]},
                       {"kind", kind_names[static_cast<size_t>(column.reading.kind)]},
                       {"decimal_comma", column.reading.decimal_mark == ','},
                       {"date_order", order_names[static_cast<size_t>(column.reading.order)]},
                       {"whole", column.whole},
                       {"stored_as_text", column.stored_as_text},
                       {"missing", column.missing},
                       {"categories", column.categories}});
  }
  return {{"name", json_of_text(table.name)}, {"rows", table.rows}, {"columns", std::move(columns)}};
}

Json json_of_key(const Schema& schema, size_t table, const std::vector<size_t>& columns) {
  Json names = Json::array();
  for (const size_t column : columns)
    names.push_back(json_of_text(schema.tables[table].columns[column].name));
  return {{"table", json_of_text(schema.tables[table].name)}, {"columns", std::move(names)}};
}

/// Checks every reference, since a model may have been edited.
class ModelReader {
 public:
  explicit ModelReader(std::string name) : name_(std::move(name)) {}

  Model read(const Json& json) {
    if (!json.is_object() || json.value("kind", "") != "musper model")
      fail("it is not a file that --model wrote");
    if (const int format = json.at("format"); format != model_format)
      throw InputError(
          name_, 0,
          fmt::format("has model format {}, and this musper reads format {}", format, model_format));
    for (const Json& table : json.at("tables")) schema_.tables.push_back(read_table(table));
    for (const Json& link : json.at("links")) {
      Link& added = schema_.links.emplace_back();
      added.child = read_key(link.at("child"), added.child_columns);
      added.parent = read_key(link.at("parent"), added.parent_columns);
      if (added.child_columns.size() != added.parent_columns.size())
        fail("a link's two keys differ in length");
    }
    schema_.links_are_inferred = json.at("links_are_inferred");
    std::vector<size_t> target;
    schema_.target_table = read_key(json.at("target"), target);
    schema_.target_column = target[0];
    for (const Json& label : json.at("classes")) model_.classes.push_back(text_from(label));
    for (const Json& rule : json.at("rules")) {
      ListedRule& added = model_.rules.emplace_back(ListedRule{
          read_pattern(schema_.target_table, rule.at("if"), 0), position(model_.classes, rule.at("then"))});
      for (const Json& count : rule.at("rows"))
        added.counts[position(model_.classes, count.at(0))] = count.at(1);
    }
    if (model_.rules.empty() || !json.at("rules").back().at("if").empty())
      fail("its last rule must have no conditions");
    return std::move(model_);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(name_, 0, "cannot be read as a model: " + printable(cause));
  }

 private:
  template <class Range, class Name = std::identity>
  [[nodiscard]] size_t position(const Range& range, const Json& wanted, Name name = {}) const {
    const std::string text = text_from(wanted);
    const auto found = std::ranges::find(range, text, name);
    if (found == range.end()) fail(fmt::format("'{}' is unknown", text));
    return static_cast<size_t>(found - range.begin());
  }

  [[nodiscard]] TableSchema read_table(const Json& json) const {
    TableSchema table{text_from(json.at("name")), json.at("rows")};
    for (const Json& column : json.at("columns")) {
      const Reading reading{static_cast<Kind>(position(kind_names, column.at("kind"))),
                            column.at("decimal_comma").get<bool>() ? ',' : '.',
                            static_cast<DateOrder>(position(order_names, column.at("date_order")))};
      table.columns.push_back(
          {text_from(column.at("name")), static_cast<Role>(position(role_names, column.at("role"))), reading,
           column.at("whole"), column.at("stored_as_text"), column.at("missing"), column.at("categories")});
    }
    return table;
  }

  size_t read_key(const Json& json, std::vector<size_t>& columns) const {
    const size_t table = position(schema_.tables, json.at("table"), &TableSchema::name);
    for (const Json& name : json.at("columns"))
      columns.push_back(position(schema_.tables[table].columns, name, &ColumnSchema::name));
    if (columns.empty()) fail("a key has no columns");
    return table;
  }

  [[nodiscard]] Test read_test(const TableSchema& table, const Json& json) const {
    Test test{position(table.columns, json.at("column"), &ColumnSchema::name),
              static_cast<Comparison>(position(comparison_names, json.at("test")))};
    const ColumnSchema& column = table.columns[test.column];
    const Kind kind = column.reading.kind;
    if (column.role != Role::feature || (test.comparison <= Comparison::below &&
                                         (kind == Kind::category) != (test.comparison <= Comparison::is_not)))
      fail(fmt::format("a test does not fit the column '{}'", column.name));
    if (test.comparison > Comparison::below) return test;
    const Json& value = json.at("value");
    if (kind == Kind::category) test.category = text_from(value);
    if (kind == Kind::number) test.bound = value;
    if (kind != Kind::date) return test;
    const std::optional<double> date = parse_date(text_from(value), DateOrder::day_first);
    if (!date) fail(fmt::format("'{}' is no date", text_from(value)));
    test.bound = *date;
    return test;
  }

  [[nodiscard]] Pattern read_pattern(size_t table, const Json& json, int depth) const {
    constexpr int deepest = 32;
    if (depth > deepest || !json.is_array())
      fail("a rule's conditions must be a list, at most 32 links deep");
    Pattern pattern;
    for (const Json& part : json) {
      if (!part.contains("link")) {
        pattern.tests.push_back(read_test(schema_.tables[table], part));
        continue;
      }
      const Hop hop{part.at("link"), part.at("to") == "parent"};
      if (hop.link >= schema_.links.size() || schema_.start_of(hop) != table)
        fail("a rule follows a link that its table does not have");
      const bool fewer = part.contains("fewer_than");
      const int64_t count = part.at(fewer ? "fewer_than" : "at_least");
      if (count < 1 || count > (hop.to_parent ? 1 : INT32_MAX))
        fail("a count of linked rows is out of range");
      pattern.links.push_back({hop, static_cast<uint32_t>(count), fewer,
                               read_pattern(schema_.end_of(hop), part.at("where"), depth + 1)});
    }
    return pattern;
  }

  std::string name_;
  Model model_;
  Schema& schema_ = model_.schema;
};

}  // namespace

int conditions_in(const Pattern& pattern) {
  auto count = static_cast<int>(pattern.tests.size());
  for (const Linked& linked : pattern.links)
    count += std::max(conditions_in(linked.where), linked.count > 1 ? 1 : 0);
  return count;
}

std::string write_model(const Model& model) {
  const Schema& schema = model.schema;
  Json json{{"kind", "musper model"},
            {"format", model_format},
            {"target", json_of_key(schema, schema.target_table, {schema.target_column})},
            {"classes", Json::array()},
            {"rules", Json::array()},
            {"tables", Json::array()},
            {"links", Json::array()},
            {"links_are_inferred", schema.links_are_inferred}};
  for (const std::string& label : model.classes) json["classes"].push_back(json_of_text(label));
  for (const ListedRule& rule : model.rules) {
    Json rows = Json::array();
    for (const auto& [label, count] : rule.counts)
      rows.push_back(Json::array({json_of_text(model.classes[label]), count}));
    json["rules"].push_back({{"if", json_of(schema, schema.target_table, rule.pattern)},
                             {"then", json_of_text(model.classes[rule.label])},
                             {"rows", std::move(rows)}});
  }
  for (const TableSchema& table : schema.tables) json["tables"].push_back(json_of(table));
  for (const Link& link : schema.links) {
    json["links"].push_back({{"child", json_of_key(schema, link.child, link.child_columns)},
                             {"parent", json_of_key(schema, link.parent, link.parent_columns)}});
  }
  return json.dump(2) + '\n';
}

Model read_model(const Text& json) {
  ModelReader reader(json.name);
  try {
    return reader.read(Json::parse(json.content, [&](int depth, Json::parse_event_t, Json&) {
      if (depth > 100) reader.fail("it is nested too deeply");
      return true;
    }));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    reader.fail(std::string(cause.substr(cause.find("] ") + 2)));
  }
}

}  // namespace musper::tables
