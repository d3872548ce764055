#include <fmt/format.h>

#include "api/table_parts.hpp"
#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "tables/csv.hpp"
#include "tables/matching.hpp"
#include "tables/prolog_form.hpp"
#include "tables/sql.hpp"
#include "tables/wording.hpp"

namespace musper {
namespace {

tables::Data read_for(const tables::Model& model, const Tables& source, tables::Needs needs,
                      const WarningHandler& warn, const std::stop_token& stop) {
  Warnings warnings;
  tables::Data data = tables::data_for(model, source.parts().dataset, needs, warnings, stop);
  if (warn) std::ranges::for_each(warnings, warn);
  return data;
}

Confusion no_rows(const std::vector<std::string>& classes) {
  return {classes, std::vector(classes.size(), std::vector<int>(classes.size()))};
}

}  // namespace

Confusion confusion_of(const tables::Model& model, const tables::Data& data, const Bitset& rows,
                       const std::stop_token& stop) {
  const std::vector<uint32_t> fired = tables::fired_rules(data, model.rules, stop);
  Confusion confusion = no_rows(data.classes);
  rows.for_each([&](size_t row) {
    if (data.labels[row] != tables::no_class)
      ++confusion.counts[data.labels[row]][model.rules[fired[row]].label];
  });
  return confusion;
}

Classifier Classifier::from_json(const Text& model) {
  return Classifier(std::make_shared<Parts>(Parts{tables::read_model(model)}));
}

std::string Classifier::to_json() const { return tables::write_model(parts_->model); }

std::string Classifier::to_sql(const std::optional<std::string>& table) const {
  const tables::Schema& schema = parts_->model.schema;
  return tables::write_sql(parts_->model, table.value_or(schema.tables[schema.target_table].name));
}

Rules Classifier::to_prolog() const { return tables::write_prolog(parts_->model); }

std::string Classifier::target() const {
  const tables::Schema& schema = parts_->model.schema;
  return schema.tables[schema.target_table].name + '.' + schema.target().name;
}

const std::vector<std::string>& Classifier::classes() const { return parts_->model.classes; }

std::vector<ClassRule> Classifier::rules() const {
  const tables::Model& model = parts_->model;
  std::vector<ClassRule> all;
  for (const tables::ListedRule& rule : model.rules) {
    ClassRule& shown = all.emplace_back(ClassRule{tables::describe(model.schema, rule.pattern),
                                                  model.classes[rule.label], 0, 0, rule.counts});
    for (const auto& [label, count] : rule.counts) {
      shown.support += count;
      shown.correct += label == rule.label ? count : 0;
    }
  }
  return all;
}

int Classifier::conditions() const {
  int count = 0;
  for (const tables::ListedRule& rule : parts_->model.rules) count += tables::conditions_in(rule.pattern);
  return count;
}

std::vector<ColumnReading> Classifier::columns() const {
  std::vector<ColumnReading> all;
  for (const tables::TableSchema& table : parts_->model.schema.tables) {
    for (const tables::ColumnSchema& column : table.columns)
      all.push_back({table.name, column.name, tables::describe(column), column.missing, column.categories});
  }
  return all;
}

std::vector<std::string> Classifier::links() const {
  std::vector<std::string> all;
  for (const tables::Link& link : parts_->model.schema.links)
    all.push_back(tables::describe(parts_->model.schema, link));
  return all;
}

bool Classifier::links_are_inferred() const { return parts_->model.schema.links_are_inferred; }

Confusion Classifier::training_confusion() const {
  Confusion confusion = no_rows(classes());
  for (const tables::ListedRule& rule : parts_->model.rules) {
    for (const auto& [label, count] : rule.counts) confusion.counts[label][rule.label] += count;
  }
  return confusion;
}

std::vector<uint32_t> Classifier::apply(const Tables& tables, const WarningHandler& warn,
                                        const std::stop_token& stop) const {
  return tables::fired_rules(read_for(parts_->model, tables, tables::Needs::rules, warn, stop),
                             parts_->model.rules, stop);
}

void Classifier::write_predictions(const Tables& tables, std::ostream& out, const WarningHandler& warn,
                                   const std::stop_token& stop) const {
  const tables::Model& model = parts_->model;
  const tables::Data data = read_for(model, tables, tables::Needs::rules, warn, stop);
  const std::vector<uint32_t> fired = tables::fired_rules(data, model.rules, stop);
  const tables::RawTable& table = tables.parts().dataset.tables[data.source];
  std::vector<std::string> endings(model.rules.size());
  for (size_t at = 0; at < endings.size(); ++at) {
    tables::append_csv_cell(endings[at], model.classes[model.rules[at].label]);
    endings[at] += at + 1 < endings.size() ? fmt::format(",{}\n", at + 1) : ",default\n";
  }
  std::string lines;
  const auto add_line = [&](auto cell_of, std::string_view ending) {
    for (const tables::RawColumn& column : table.columns) {
      tables::append_csv_cell(lines, cell_of(column));
      lines += ',';
    }
    lines += ending;
  };
  add_line([](const tables::RawColumn& column) -> std::string_view { return column.name; },
           "predicted,rule\n");
  for (size_t row = 0; row < fired.size() && out; ++row) {
    throw_if_stopped(stop);
    add_line([&](const tables::RawColumn& column) { return column.cells[row]; }, endings[fired[row]]);
    if (lines.size() < 1U << 16U) continue;
    out << lines;
    lines.clear();
  }
  out << lines;
}

Confusion Classifier::test(const Tables& tables, const WarningHandler& warn,
                           const std::stop_token& stop) const {
  const tables::Data data = read_for(parts_->model, tables, tables::Needs::labels, warn, stop);
  return confusion_of(parts_->model, data, Bitset(data.labels.size(), true), stop);
}

std::vector<ClassRule> Classifier::rules_on(const Tables& tables, const WarningHandler& warn,
                                            const std::stop_token& stop) const {
  tables::Model model = parts_->model;
  const tables::Data data = read_for(model, tables, tables::Needs::labels, warn, stop);
  for (tables::ListedRule& rule : model.rules) rule.counts.clear();
  const std::vector<uint32_t> fired = tables::fired_rules(data, model.rules, stop);
  for (size_t row = 0; row < fired.size(); ++row) {
    if (data.labels[row] != tables::no_class) ++model.rules[fired[row]].counts[data.labels[row]];
  }
  return Classifier(std::make_shared<Parts>(Parts{std::move(model)})).rules();
}

std::vector<std::string> Classifier::why(const Tables& tables, size_t row, const WarningHandler& warn,
                                         const std::stop_token& stop) const {
  const tables::Model& model = parts_->model;
  const tables::Data data = read_for(model, tables, tables::Needs::rules, warn, stop);
  const size_t table = model.schema.target_table;
  if (row < 1 || row > data.rows[table])
    throw InputError(fmt::format("the row must be from 1 to {}, not {}", data.rows[table], row));
  std::vector<std::string> lines;
  for (const tables::ListedRule& rule : model.rules) {
    std::vector<tables::Pattern> conditions;
    for (const tables::Test& test : rule.pattern.tests) conditions.push_back({{test}, {}});
    for (const tables::Linked& link : rule.pattern.links) conditions.push_back({{}, {link}});
    const auto failed = std::ranges::find_if(conditions, [&](const tables::Pattern& one) {
      return !tables::matching(data, table, one, stop).test(row - 1);
    });
    const std::string label = printable(model.classes[rule.label]);
    if (failed == conditions.end()) {
      lines.push_back(conditions.empty() ? fmt::format("the default gives {}", label)
                                         : fmt::format("rule {} gives {}, since {}", lines.size() + 1, label,
                                                       tables::describe(model.schema, rule.pattern)));
      break;
    }
    lines.push_back(
        fmt::format("rule {} fails at {}", lines.size() + 1, tables::describe(model.schema, *failed)));
  }
  return lines;
}

TaskTexts Classifier::to_task(const Tables& tables, const std::stop_token& stop) const {
  const tables::Data data = read_for(parts_->model, tables, tables::Needs::everything, {}, stop);
  if (data.classes != classes())
    throw InputError(tables.parts().dataset.name, 0, "has classes that the model was not learned with");
  return tables::write_task(parts_->model, data, stop);
}

}  // namespace musper
