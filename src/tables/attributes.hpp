// What a rule can ask of a row: its own columns, and what its links lead to.
#pragma once

#include <memory>

#include "tables/matching.hpp"

namespace musper::tables {

/// A chain of hops to parents, which leads each row to at most one other.
struct Ascent {
  [[nodiscard]] uint32_t from(size_t row) const { return rows ? (*rows)[row] : static_cast<uint32_t>(row); }

  std::vector<Hop> hops = {};
  /// Null if there are no hops.
  std::shared_ptr<const RowMap> rows = {};
};

/// A value for each row. It is a column of the row or of an ancestor, or a summary of their children:
///
///     amount      account.district.region      the number of account's trans with type = credit
///
/// That the greatest amount of the children is at least c says that some child has such an amount, and that
/// it is below c says that none has.
struct Attribute {
  enum class Summary : uint8_t { none, count, greatest, least };

  /// Whether the row passes a test on it.
  [[nodiscard]] bool passes(size_t row, Comparison comparison, double against) const {
    const uint32_t source = up.from(row);
    return source != no_row && tables::passes(comparison, (*values)[source], against);
  }
  [[nodiscard]] double value(size_t row) const {
    const uint32_t source = up.from(row);
    return source == no_row ? NAN : (*values)[source];
  }
  [[nodiscard]] bool is_category() const {
    return summary == Summary::none && column->reading.kind == Kind::category;
  }
  /// A threshold that `high` reaches and `low` does not.
  [[nodiscard]] double between(double low, double high) const;

  Ascent up;
  Summary summary = Summary::none;
  /// Of a summary: the hop to the children, and theirs on to the column.
  Hop down = {};
  std::vector<Hop> onward = {};
  /// Null for a count of all the children.
  const Column* column = nullptr;
  size_t column_number = 0;
  bool whole = true;
  /// The position of the category that is counted.
  double counted = 0;
  /// For the rows at the end of `up`.
  std::shared_ptr<const std::vector<double>> values = {};
};

/// The rows that a variable of a rule stands for: the row to classify, or the children of it or of an
/// ancestor.
struct Scope {
  Ascent up;
  std::optional<Hop> down;
  size_t table = 0;
  std::vector<Attribute> attributes = {};
};

/// The row's own comes first. Throws Cancelled.
std::vector<Scope> scopes_of(const Data& data, const std::stop_token& stop);

struct Condition {
  [[nodiscard]] bool holds(size_t row) const { return attribute->passes(row, comparison, against); }

  const Attribute* attribute = nullptr;
  Comparison comparison = Comparison::is;
  double against = 0;
};

/// Some row of the scope meets all the conditions.
struct Group {
  const Scope* scope = nullptr;
  std::vector<Condition> conditions = {};
};

/// A rule as it is learned. Its first group is for the row itself.
using Draft = std::vector<Group>;

/// The number of its literals in the search: the head, each condition, and each linked row.
int size_of(const Draft& draft);

/// The same rule as a model holds it.
Pattern pattern_of(const Draft& draft);

}  // namespace musper::tables
