// A classifier as plain data: all that it takes to read new tables and predict their rows.
#pragma once

#include <map>

#include "musper/task.hpp"
#include "tables/columns.hpp"

namespace musper::tables {

/// What the learner does with a column.
enum class Role : uint8_t { feature, target, key, ignored };

struct ColumnSchema {
  std::string name;
  Role role = Role::feature;
  Reading reading = {};
  /// Its numbers have no fractions, or its dates no times.
  bool whole = false;
  /// Its database holds it as text, whatever it is read as.
  bool stored_as_text = false;
  /// In the training data.
  size_t missing = 0;
  size_t categories = 0;
};

struct TableSchema {
  std::string name;
  size_t rows = 0;
  std::vector<ColumnSchema> columns = {};
};

/// One step along a link: from a row to its parent, or to its children.
struct Hop {
  bool operator==(const Hop&) const = default;

  size_t link = 0;
  bool to_parent = false;
};

struct Schema {
  [[nodiscard]] size_t start_of(Hop hop) const {
    return hop.to_parent ? links[hop.link].child : links[hop.link].parent;
  }
  [[nodiscard]] size_t end_of(Hop hop) const { return start_of({hop.link, !hop.to_parent}); }
  [[nodiscard]] const ColumnSchema& target() const { return tables[target_table].columns[target_column]; }

  std::vector<TableSchema> tables;
  std::vector<Link> links;
  bool links_are_inferred = false;
  size_t target_table = 0;
  size_t target_column = 0;
};

/// A missing value passes only `missing`.
enum class Comparison : uint8_t { is, is_not, at_least, below, missing, present };

struct Test {
  size_t column = 0;
  Comparison comparison = Comparison::is;
  std::string category = {};
  double bound = 0;
};

struct Linked;

/// What a row must be like.
struct Pattern {
  std::vector<Test> tests;
  std::vector<Linked> links;
};

/// At least `count` of the rows at the end of the hop match the pattern, or else fewer.
struct Linked {
  Hop hop;
  uint32_t count = 1;
  bool fewer = false;
  Pattern where = {};
};

/// The tests on columns in it. A count of rows with no such test inside is one too.
int conditions_in(const Pattern& pattern);

struct ListedRule {
  Pattern pattern;
  size_t label = 0;
  /// By class: the training rows for which it is the first rule that fires.
  std::map<size_t, int> counts = {};
};

struct Model {
  Schema schema;
  std::vector<std::string> classes;
  /// The first that fires gives the class. The last has no conditions.
  std::vector<ListedRule> rules;
};

/// Later versions may add members, but never change or drop one.
inline constexpr int model_format = 1;

std::string write_model(const Model& model);
/// Throws InputError.
Model read_model(const Text& json);

}  // namespace musper::tables
