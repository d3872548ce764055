#include "tables/prolog_form.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>

#include "logic/stop.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/writer.hpp"

namespace musper::tables {
namespace {

/// Names that Prolog and the bias both read unquoted, none twice and none of SWI-Prolog's.
class Vocabulary {
 public:
  explicit Vocabulary(const Model& model) {
    const Schema& schema = model.schema;
    for (const TableSchema& table : schema.tables) tables.push_back(fresh(table.name));
    for (size_t table = 0; table < tables.size(); ++table) {
      std::vector<std::string>& own = columns.emplace_back();
      for (const ColumnSchema& column : schema.tables[table].columns)
        own.push_back(fresh(tables[table] + '_' + column.name));
    }
    target = columns[schema.target_table][schema.target_column];
    for (const Link& link : schema.links) {
      links.push_back(columns[link.child][link.child_columns[0]] + "_row");
      links.back() = fresh(links.back());
      counts.push_back(fresh(links.back() + "_count"));
    }
    for (const std::string& label : model.classes) classes.push_back(fresh(target + "_is_" + label));
  }

  std::vector<std::string> tables;
  std::vector<std::vector<std::string>> columns;
  std::vector<std::string> links;
  /// By link: the number of a parent's children.
  std::vector<std::string> counts;
  std::string target;
  std::vector<std::string> classes;

 private:
  std::string fresh(std::string_view text) {
    std::string stem;
    for (const char c : text) {
      const auto byte = static_cast<unsigned char>(c);
      const char own = byte < 0x80 && std::isalnum(byte) != 0 ? static_cast<char>(std::tolower(byte)) : '_';
      if (own != '_' || !stem.ends_with('_')) stem += own;
    }
    if (stem.ends_with('_')) stem.pop_back();
    if (stem.empty() || std::islower(static_cast<unsigned char>(stem[0])) == 0 || stem == "not")
      stem.insert(0, "t");
    std::string name = stem;
    for (int copy = 2;
         prolog::swi::predicate(name, 1) || prolog::swi::predicate(name, 2) || !taken_.insert(name).second;
         ++copy)
      name = fmt::format("{}_{}", stem, copy);
    return name;
  }

  std::set<std::string> taken_;
};

/// A date is the number that its digits spell, such as 20240201.
std::string number_text(const ColumnSchema& column, double value) {
  if (column.reading.kind == Kind::number)
    return std::abs(value) < 1e15 && value == std::floor(value) ? fmt::format("{:.0f}", value)
                                                                : prolog::write_real(value);
  std::string digits = write_date(value, !column.whole);
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  return digits;
}

class BodyWriter {
 public:
  BodyWriter(const Schema& schema, const Vocabulary& names) : schema_(schema), names_(names) {}

  std::vector<std::string> goals(size_t table, const Pattern& pattern, const std::string& row) {
    std::vector<std::string> all;
    for (const Test& test : pattern.tests) all.push_back(goal(table, test, row));
    for (const Linked& linked : pattern.links) all.push_back(goal(linked, row));
    return all;
  }

 private:
  std::string variable() { return fmt::format("V{}", ++variables_); }

  std::string goal(size_t table, const Test& test, const std::string& row) {
    const auto call = [&](const std::string& value) {
      return fmt::format("{}({},{})", names_.columns[table][test.column], row, value);
    };
    if (test.comparison == Comparison::is) return call(prolog::quote_atom(test.category));
    if (test.comparison >= Comparison::missing)
      return (test.comparison == Comparison::missing ? "\\+ " : "") + call("_");
    const std::string value = variable();
    if (test.comparison == Comparison::is_not)
      return fmt::format("{},\\==({},{})", call(value), value, prolog::quote_atom(test.category));
    return fmt::format("{},{} {} {}", call(value), value,
                       test.comparison == Comparison::at_least ? ">=" : "<",
                       number_text(schema_.tables[table].columns[test.column], test.bound));
  }

  std::string goal(const Linked& linked, const std::string& row) {
    const std::string other = variable();
    std::vector<std::string> inner = goals(schema_.end_of(linked.hop), linked.where, other);
    const std::string end = inner.empty() && linked.count == 1 ? "_" : other;
    inner.insert(inner.begin(),
                 fmt::format("{}({},{})", names_.links[linked.hop.link], linked.hop.to_parent ? row : end,
                             linked.hop.to_parent ? end : row));
    const std::string body = fmt::format("{}", fmt::join(inner, ","));
    if (linked.count == 1) return linked.fewer ? "\\+ (" + body + ')' : body;
    const std::string count = variable();
    return fmt::format("aggregate_all(count,{},({}),{}),{} {} {}", other, body, count, count,
                       linked.fewer ? "<" : ">=", linked.count);
  }

  const Schema& schema_;
  const Vocabulary& names_;
  int variables_ = 0;
};

/// In the order of the list.
std::vector<size_t> classes_with_rules(const Model& model) {
  std::vector<size_t> labels;
  for (const ListedRule& rule : std::span(model.rules).first(model.rules.size() - 1)) {
    if (std::ranges::count(labels, rule.label) == 0) labels.push_back(rule.label);
  }
  return labels;
}

class TaskWriter {
 public:
  TaskWriter(const Model& model, const Data& data, const std::stop_token& stop)
      : model_(model), data_(data), stop_(stop) {}

  TaskTexts run() {
    texts_.bias = "% Run it with --noisy.\nmax_vars(8).\nmax_body(6).\n";
    write_examples();
    for (size_t table = 0; table < schema_.tables.size(); ++table) {
      for (size_t column = 0; column < schema_.tables[table].columns.size(); ++column) {
        if (schema_.tables[table].columns[column].role == Role::feature) write_column(table, column);
      }
    }
    for (size_t link = 0; link < schema_.links.size(); ++link) write_link(link);
    if (has_numbers_)
      texts_.bias +=
          "\nnumerical_pred(geq,2). direction(geq,(in,out)).\nnumerical_pred(leq,2). "
          "direction(leq,(in,out)).\n";
    return std::move(texts_);
  }

 private:
  [[nodiscard]] std::string row_name(size_t table, size_t row) const {
    return fmt::format("{}_{}", names_.tables[table], row + 1);
  }

  void write_examples() {
    std::vector<size_t> targets = classes_with_rules(model_);
    for (size_t label = 0; label < model_.classes.size(); ++label) {
      if (label != model_.rules.back().label && std::ranges::count(targets, label) == 0)
        targets.insert(targets.begin(), label);
    }
    if (targets.empty()) targets.push_back(0);
    texts_.examples = ":- discontiguous pos/1, neg/1.\n";
    std::vector<bool> is_settled(model_.classes.size());
    for (const size_t label : targets) {
      const std::string& name = names_.classes[label];
      texts_.bias += fmt::format("\nhead_pred({0},1). type({0},({1},)). direction({0},(in,)).\n", name,
                                 names_.tables[schema_.target_table]);
      for (size_t row = 0; row < data_.labels.size(); ++row) {
        throw_if_stopped(stop_);
        const uint32_t own = data_.labels[row];
        if (own != no_class && !is_settled[own])
          texts_.examples += fmt::format("{}({}({})).\n", own == label ? "pos" : "neg", name,
                                         row_name(schema_.target_table, row));
      }
      is_settled[label] = true;
    }
  }

  /// Each column's values are a type of their own, so that no rule compares an age with a price.
  void declare(const std::string& name, size_t table, bool is_number) {
    texts_.background += fmt::format("\n:- dynamic {}/2.\n", name);
    texts_.bias += fmt::format("\nbody_pred({0},2). type({0},({1},{0})). direction({0},(in,out)).\n", name,
                               names_.tables[table]);
    texts_.bias += is_number ? fmt::format("type(geq,({0},{0})). type(leq,({0},{0})).\n", name)
                             : fmt::format("magic_value({},1).\n", name);
    has_numbers_ = has_numbers_ || is_number;
  }

  void write_column(size_t table, size_t number) {
    const ColumnSchema& described = schema_.tables[table].columns[number];
    const Column& column = data_.columns[table][number];
    const bool is_number = described.reading.kind != Kind::category;
    declare(names_.columns[table][number], table, is_number);
    for (size_t row = 0; row < column.values.size(); ++row) {
      throw_if_stopped(stop_);
      const double value = column.values[row];
      if (std::isnan(value)) continue;
      texts_.background +=
          fmt::format("{}({},{}).\n", names_.columns[table][number], row_name(table, row),
                      is_number ? number_text(described, value)
                                : prolog::quote_atom(column.categories[static_cast<size_t>(value)]));
    }
  }

  void write_link(size_t number) {
    const Link& link = schema_.links[number];
    const std::string& name = names_.links[number];
    texts_.background += fmt::format("\n:- dynamic {}/2.\n", name);
    texts_.bias += fmt::format(
        "\nbody_pred({0},2). type({0},({1},{2})). direction({0},(in,out)). direction({0},(out,in)).\n", name,
        names_.tables[link.child], names_.tables[link.parent]);
    std::vector<size_t> children(data_.rows[link.parent]);
    for (size_t row = 0; row < data_.parents[number].size(); ++row) {
      throw_if_stopped(stop_);
      const uint32_t parent = data_.parents[number][row];
      if (parent == no_row) continue;
      ++children[parent];
      texts_.background +=
          fmt::format("{}({},{}).\n", name, row_name(link.child, row), row_name(link.parent, parent));
    }
    declare(names_.counts[number], link.parent, true);
    for (size_t row = 0; row < children.size(); ++row)
      texts_.background +=
          fmt::format("{}({},{}).\n", names_.counts[number], row_name(link.parent, row), children[row]);
  }

  const Model& model_;
  const Data& data_;
  const std::stop_token& stop_;
  const Schema& schema_ = model_.schema;
  Vocabulary names_{model_};
  TaskTexts texts_;
  bool has_numbers_ = false;
};

}  // namespace

Rules write_prolog(const Model& model) {
  const Vocabulary names(model);
  Rules program;
  for (const ListedRule& rule : std::span(model.rules).first(model.rules.size() - 1)) {
    const std::vector<std::string> body =
        BodyWriter(model.schema, names).goals(model.schema.target_table, rule.pattern, "V0");
    program.push_back(body.empty()
                          ? names.classes[rule.label] + "(_)."
                          : fmt::format("{}(V0):- {}.", names.classes[rule.label], fmt::join(body, ",")));
  }
  for (const size_t label : classes_with_rules(model))
    program.push_back(fmt::format("{}(V0,Class):- {}(V0),!,Class = ({}).", names.target, names.classes[label],
                                  prolog::quote_atom(model.classes[label])));
  program.push_back(
      fmt::format("{}(_,{}).", names.target, prolog::quote_atom(model.classes[model.rules.back().label])));
  return program;
}

TaskTexts write_task(const Model& model, const Data& data, const std::stop_token& stop) {
  return TaskWriter(model, data, stop).run();
}

}  // namespace musper::tables
