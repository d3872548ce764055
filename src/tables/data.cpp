#include "tables/data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>
#include <unordered_map>
#include <utility>

#include "logic/limits.hpp"
#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "tables/look_alikes.hpp"
#include "tables/numbers.hpp"

namespace musper::tables {
namespace {

struct Place {
  auto operator<=>(const Place&) const = default;

  size_t table = 0;
  size_t column = 0;
};

std::string full_name(const Dataset& dataset, Place place) {
  const RawTable& table = dataset.tables[place.table];
  return (dataset.tables.size() > 1 ? table.name + '.' : "") + table.columns[place.column].name;
}

/// The columns that COLUMN or TABLE.COLUMN may mean. Either name may hold a point itself.
std::vector<Place> places_named(const Dataset& dataset, std::string_view name) {
  std::vector<Place> places;
  for (size_t table = 0; table < dataset.tables.size(); ++table) {
    if (const std::optional<size_t> column = dataset.tables[table].find(name))
      places.push_back({table, *column});
  }
  for (size_t point = name.find('.'); places.empty() && point != std::string_view::npos;
       point = name.find('.', point + 1)) {
    const std::optional<size_t> table = dataset.find(name.substr(0, point));
    const std::optional<size_t> column =
        table ? dataset.tables[*table].find(name.substr(point + 1)) : std::nullopt;
    if (table && column) places.push_back({*table, *column});
  }
  return places;
}

[[noreturn]] void fail_with_columns(const Dataset& dataset, const std::string& cause,
                                    std::string_view wanted) {
  constexpr size_t most_shown = 200;
  std::vector<std::string> names;
  for (size_t table = 0; table < dataset.tables.size(); ++table) {
    for (size_t column = 0; column < dataset.tables[table].columns.size(); ++column)
      names.push_back(printable(full_name(dataset, {table, column})));
  }
  const std::optional<std::string> near = wanted.empty() ? std::nullopt : nearest_name(wanted, names);
  if (names.size() > most_shown) {
    names[most_shown] = fmt::format("and {} more", names.size() - most_shown);
    names.resize(most_shown + 1);
  }
  throw InputError(
      dataset.name, 0,
      fmt::format("{}{} The columns are: {}", cause, near ? fmt::format("; did you mean '{}'?", *near) : ".",
                  fmt::join(names, ", ")));
}

std::vector<Place> known_places(const Dataset& dataset, std::string_view name, std::string_view flag) {
  std::vector<Place> places = places_named(dataset, name);
  if (places.empty())
    fail_with_columns(dataset, fmt::format("{} names '{}', which is no column", flag, printable(name)), name);
  return places;
}

Place find_target(const Dataset& dataset, const std::string& name) {
  if (name.empty()) fail_with_columns(dataset, "say which column to predict, with --target COLUMN", "");
  const std::vector<Place> places = known_places(dataset, name, "--target");
  if (places.size() > 1)
    throw InputError(
        dataset.name, 0,
        fmt::format("--target could mean {} or {}; give it as TABLE.COLUMN",
                    printable(full_name(dataset, places[0])), printable(full_name(dataset, places[1]))));
  return places[0];
}

/// `1` and `1.0` are one class, where all classes are numbers.
std::vector<uint32_t> read_labels(const RawTable& table, const RawColumn& column,
                                  std::vector<std::string>& classes, const std::stop_token& stop) {
  std::unordered_map<std::string, uint32_t> by_text;
  std::map<double, uint32_t> by_number;
  const bool merges = column.declared != Declared::text && column.declared != Declared::labels;
  const auto note = [&](const std::string& text, uint32_t label) {
    // `01` is a code, and not the number 1.
    const bool is_code =
        text.size() > 1 && text[0] == '0' && std::isdigit(static_cast<unsigned char>(text[1])) != 0;
    const std::optional<double> number =
        merges && !is_code && text.size() < 16 ? parse_number(text, '.') : std::nullopt;
    return by_text[text] = number ? by_number.try_emplace(*number, label).first->second : label;
  };
  for (uint32_t label = 0; label < classes.size(); ++label) {
    note(classes[label], label);
    by_text[classes[label]] = label;
  }
  std::vector<uint32_t> labels(column.cells.size(), no_class);
  for (size_t row = 0; row < labels.size(); ++row) {
    throw_if_stopped(stop);
    const std::string cell(column.cells[row]);
    const auto known = by_text.find(cell);
    if (known == by_text.end() && is_missing(cell, column.declared)) continue;
    labels[row] = known != by_text.end() ? known->second : note(cell, static_cast<uint32_t>(classes.size()));
    if (labels[row] == classes.size()) classes.push_back(cell);
    if (classes.size() > limits::classes)
      table.fail(row, fmt::format("the target '{}' has more than the limit of {} classes; to predict a "
                                  "quantity, group it into ranges first",
                                  printable(column.name), limits::classes));
  }
  if (std::ranges::count(labels, no_class) == std::ssize(labels))
    throw InputError(table.file, 0,
                     fmt::format("no row has a value for the target '{}'", printable(column.name)));
  return labels;
}

/// Whether it only tells the rows apart: texts without repeats, or whole numbers without repeats that are
/// named as a key or leave few gaps.
bool only_numbers_rows(const std::string& name, const Column& column) {
  constexpr size_t fewest_to_tell = 20;
  std::vector<double> values = column.values;
  if (column.reading.kind == Kind::date || values.empty() ||
      std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
    return false;
  const bool named = is_named_as_key(name);
  if (!named && values.size() < fewest_to_tell) return false;
  if (column.reading.kind == Kind::category) return column.categories.size() == values.size();
  const auto [least, most] = std::ranges::minmax(values);
  if (!column.is_whole() || most - least + 1 < static_cast<double>(values.size()) ||
      (!named && most - least > 3 * static_cast<double>(values.size())))
    return false;
  std::ranges::sort(values);
  return std::ranges::adjacent_find(values) == values.end();
}

class SchemaFinder {
 public:
  SchemaFinder(const Dataset& dataset, const TableOptions& options)
      : dataset_(dataset), target_(find_target(dataset, options.target)) {
    for (const std::string& name : options.ignore) {
      const bool is_list = places_named(dataset, name).empty();
      for (const std::string_view one : is_list ? words(name, ',') : std::vector<std::string_view>{name}) {
        for (const Place place : known_places(dataset, trimmed(one), "--ignore"))
          roles_[place] = Role::ignored;
      }
    }
    roles_[target_] = Role::target;
    for (const auto& [name, word] : options.read_as) {
      for (const Place place : known_places(dataset, name, "--read-as"))
        chosen_[place] = Expectation::named(word);
    }
  }

  Data run(Warnings& warnings, const std::stop_token& stop) {
    Schema& schema = data_.schema;
    schema.target_table = data_.source = target_.table;
    schema.target_column = target_.column;
    const RawTable& table = dataset_.tables[target_.table];
    data_.labels = read_labels(table, table.columns[target_.column], data_.classes, stop);
    warn_of_look_alikes(table, table.columns[target_.column], data_.classes, warnings);
    choose_links(stop);
    const std::set<size_t> reached = linked_tables();
    for (size_t at = 0; at < dataset_.tables.size(); ++at) {
      if (!reached.contains(at))
        warnings.push_back(
            fmt::format("{}: no link leads to the table {}, so it is not used; declare foreign keys, in "
                        "schema.sql for a folder",
                        dataset_.tables[at].file, printable(dataset_.tables[at].name)));
      read_table(at, reached.contains(at), warnings, stop);
    }
    ColumnSchema& target = schema.tables[target_.table].columns[target_.column];
    target.categories = data_.classes.size();
    target.missing = static_cast<size_t>(std::ranges::count(data_.labels, no_class));
    return std::move(data_);
  }

 private:
  /// A link from the target would give the class away.
  void choose_links(const std::stop_token& stop) {
    Schema& schema = data_.schema;
    schema.links_are_inferred = dataset_.foreign_keys.empty() && dataset_.tables.size() > 1;
    const auto is_barred = [&](size_t table, const std::vector<size_t>& columns) {
      return std::ranges::any_of(columns, [&](size_t column) { return roles_.contains({table, column}); });
    };
    const std::vector<Link> links =
        schema.links_are_inferred ? infer_links(dataset_, stop) : dataset_.foreign_keys;
    for (const Link& link : links) {
      if (is_barred(link.child, link.child_columns) || is_barred(link.parent, link.parent_columns)) continue;
      schema.links.push_back(link);
      data_.parents.push_back(parents_of(dataset_, link, stop));
    }
    for (const Link& link : links) {
      for (const size_t column : link.child_columns) add_key({link.child, column});
      for (const size_t column : link.parent_columns) add_key({link.parent, column});
    }
    for (size_t table = 0; table < dataset_.tables.size(); ++table) {
      for (const size_t column : dataset_.tables[table].primary_key) add_key({table, column});
    }
  }

  void add_key(Place place) {
    if (!chosen_.contains(place)) roles_.try_emplace(place, Role::key);
  }

  [[nodiscard]] std::set<size_t> linked_tables() const {
    std::set<size_t> reached{target_.table};
    for (size_t before = 0; std::exchange(before, reached.size()) != reached.size();) {
      for (const Link& link : data_.schema.links) {
        if (reached.contains(link.child) || reached.contains(link.parent))
          reached.insert({link.child, link.parent});
      }
    }
    return reached;
  }

  void read_table(size_t at, bool is_linked, Warnings& warnings, const std::stop_token& stop) {
    const RawTable& raw = dataset_.tables[at];
    TableSchema& table = data_.schema.tables.emplace_back(TableSchema{raw.name, raw.rows()});
    std::vector<Expectation> expected(raw.columns.size());
    for (size_t number = 0; number < expected.size(); ++number) {
      const RawColumn& column = raw.columns[number];
      const auto role = roles_.find({at, number});
      const bool is_readable = is_linked && column.declared != Declared::bytes;
      table.columns.push_back({.name = column.name,
                               .role = role != roles_.end() ? role->second
                                       : is_readable        ? Role::feature
                                                            : Role::ignored,
                               .stored_as_text = column.declared == Declared::text});
      if (is_named_as_key(column.name)) expected[number].kind = Kind::category;
      if (chosen_.contains({at, number})) expected[number] = chosen_.at({at, number});
      expected[number].wanted = table.columns[number].role == Role::feature;
    }
    data_.rows.push_back(raw.rows());
    std::vector<Column>& columns = data_.columns.emplace_back(read_columns(raw, expected, warnings, stop));
    for (size_t number = 0; number < columns.size(); ++number) {
      throw_if_stopped(stop);
      ColumnSchema& column = table.columns[number];
      column.reading = columns[number].reading;
      column.whole = columns[number].is_whole();
      column.categories = columns[number].categories.size();
      column.missing = static_cast<size_t>(
          std::ranges::count_if(columns[number].values, [](double value) { return std::isnan(value); }));
      if (!chosen_.contains({at, number}) && only_numbers_rows(column.name, columns[number])) {
        column = {.name = column.name, .role = Role::key};
      } else {
        warn_of_look_alikes(raw, raw.columns[number], columns[number].categories, warnings);
      }
    }
  }

  const Dataset& dataset_;
  Place target_;
  /// Of the columns that are no features.
  std::map<Place, Role> roles_;
  std::map<Place, Expectation> chosen_;
  Data data_;
};

/// Finds a model's tables and columns in a dataset, by name.
class ModelBinder {
 public:
  ModelBinder(const Model& model, const Dataset& dataset, Needs needs)
      : model_(model), dataset_(dataset), labelled_(needs != Needs::rules) {
    for (const ListedRule& rule : model.rules) note_needs(schema_.target_table, rule.pattern);
    if (needs != Needs::everything) return;
    for (size_t link = 0; link < schema_.links.size(); ++link) links_.insert(link);
    for (size_t table = 0; table < schema_.tables.size(); ++table) {
      std::set<size_t>& tested = tested_[table];
      for (size_t column = 0; column < schema_.tables[table].columns.size(); ++column) {
        if (schema_.tables[table].columns[column].role == Role::feature) tested.insert(column);
      }
    }
  }

  Data run(Warnings& warnings, const std::stop_token& stop) const {
    Data data{schema_,
              std::vector<size_t>(schema_.tables.size()),
              std::vector<std::vector<Column>>(schema_.tables.size()),
              std::vector<RowMap>(schema_.links.size()),
              model_.classes,
              {},
              source_of(schema_.target_table)};
    const std::vector<ColumnSchema>& own = schema_.tables[schema_.target_table].columns;
    for (size_t column = 0; column < own.size(); ++column) {
      if (own[column].role == Role::feature) static_cast<void>(source_of(schema_.target_table, column));
    }
    for (const auto& [table, tested] : tested_) {
      const RawTable& raw = dataset_.tables[source_of(table)];
      std::vector<Expectation> expected(raw.columns.size(), {.wanted = false});
      for (const size_t column : tested) {
        const Reading& reading = schema_.tables[table].columns[column].reading;
        expected[source_of(table, column)] = {.kind = reading.kind, .earlier = reading};
      }
      std::vector<Column> columns = read_columns(raw, expected, warnings, stop);
      data.rows[table] = raw.rows();
      data.columns[table].resize(schema_.tables[table].columns.size());
      for (const size_t column : tested)
        data.columns[table][column] = std::move(columns[source_of(table, column)]);
    }
    for (const size_t number : links_) {
      Link link = schema_.links[number];
      for (size_t& column : link.child_columns) column = source_of(link.child, column);
      for (size_t& column : link.parent_columns) column = source_of(link.parent, column);
      data.parents[number] = parents_of(
          dataset_, {source_of(link.child), link.child_columns, source_of(link.parent), link.parent_columns},
          stop);
    }
    const RawTable& table = dataset_.tables[data.source];
    if (labelled_)
      data.labels = read_labels(table, table.columns[source_of(schema_.target_table, schema_.target_column)],
                                data.classes, stop);
    return data;
  }

 private:
  void note_needs(size_t table, const Pattern& pattern) {
    std::set<size_t>& tested = tested_[table];
    for (const Test& test : pattern.tests) tested.insert(test.column);
    for (const Linked& linked : pattern.links) {
      links_.insert(linked.hop.link);
      note_needs(schema_.end_of(linked.hop), linked.where);
    }
  }

  /// A lone table is the target's, whatever its name.
  [[nodiscard]] size_t source_of(size_t table) const {
    if (dataset_.tables.size() == 1 && table == schema_.target_table) return 0;
    const std::optional<size_t> found = dataset_.find(schema_.tables[table].name);
    if (!found)
      throw InputError(dataset_.name, 0,
                       fmt::format("the model needs the table '{}', which is missing",
                                   printable(schema_.tables[table].name)));
    return *found;
  }

  [[nodiscard]] size_t source_of(size_t table, size_t column) const {
    const RawTable& raw = dataset_.tables[source_of(table)];
    const std::string& name = schema_.tables[table].columns[column].name;
    const std::optional<size_t> found = raw.find(name);
    if (!found)
      throw InputError(raw.file, 0,
                       fmt::format("the column '{}' is missing from {}; the model was learned with it",
                                   printable(name), printable(raw.name)));
    return *found;
  }

  const Model& model_;
  const Schema& schema_ = model_.schema;
  const Dataset& dataset_;
  bool labelled_;
  /// By table, the columns that some rule tests.
  std::map<size_t, std::set<size_t>> tested_;
  std::set<size_t> links_;
};

}  // namespace

Data data_to_learn_from(const Dataset& dataset, const TableOptions& options, Warnings& warnings,
                        const std::stop_token& stop) {
  return SchemaFinder(dataset, options).run(warnings, stop);
}

Data data_for(const Model& model, const Dataset& dataset, Needs needs, Warnings& warnings,
              const std::stop_token& stop) {
  return ModelBinder(model, dataset, needs).run(warnings, stop);
}

}  // namespace musper::tables
