#pragma once

#include "eval/family_table.hpp"

namespace musper::eval {

/// The tests of a family that differ only in a value: `B = c` for a variable of the stem, or an opening such
/// as `tag(B,_)` or `B >= _`. They are too many for a bit each, so each row points to the values that it
/// passes.
class Column {
 public:
  /// Of an opening: its literal. Otherwise nothing, and the value is that of the `variable`.
  std::optional<Literal> opening;
  Var variable = 0;
  /// The number of that literal among the table's tests, whose bit says that some value passes.
  size_t test = 0;
  /// The stem has the literal, so a rule must give it a value, and that adds no literal.
  bool in_stem = false;

  /// Values are numbered from 0.
  [[nodiscard]] uint32_t values() const { return static_cast<uint32_t>(values_.size()); }
  /// Each value is passed only by rows that pass all before it, as with thresholds.
  [[nodiscard]] bool is_ranked() const { return ranked_; }
  /// If so, how many the row passes.
  [[nodiscard]] uint32_t rank(const Rows& rows, size_t row) const {
    return ranks_[key_of_[rows.solution(row)]];
  }

  /// Makes `passing` the rows that pass the value.
  void select(const Rows& rows, uint32_t value, Rows& passing) const;
  /// Unless it is ranked: each value with each row that passes it, sorted. If it is, each row with the last
  /// value that it passes, the highest first.
  [[nodiscard]] std::vector<std::pair<uint32_t, uint32_t>> by_value(const Rows& rows) const;

 private:
  friend class Columns;

  [[nodiscard]] std::span<const uint32_t> passed_by(uint32_t key) const {
    return std::span(passed_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }

  bool ranked_ = false;
  TupleSet values_;
  /// By solution, the number of what the column's variables hold in it.
  std::vector<uint32_t> key_of_;
  /// By key: its rank, or where its values start.
  std::vector<uint32_t> ranks_;
  std::vector<uint32_t> starts_;
  std::vector<uint32_t> passed_;
};

/// A column with one of its values.
struct Choice {
  auto operator<=>(const Choice&) const = default;

  size_t column = 0;
  uint32_t value = 0;
};

/// The columns of one family, from which the exact walk and the beam both take their next tests.
class Columns {
 public:
  /// Whether some rule of the stem's family holds a value that is not folded.
  static bool exist_for(const Space& space, const Rule& stem);

  /// For the stem and the `tests`, of which `bindable` variables may become constants. The table must not
  /// have given any rows yet.
  Columns(Tester& tester, FamilyTable& table, const Rule& stem, const TestSet& tests, VarSet bindable = ~0U);

  /// Once the table has given all its rows. Only the `tests` are still wanted, and only the values that some
  /// of the `positives` pass. False if some call is undecided, or the values have no order.
  bool read(const Rows& positives, const TestSet& tests);

  [[nodiscard]] const std::vector<Column>& all() const { return columns_; }
  /// The tests that are openings.
  [[nodiscard]] const TestSet& openings() const { return openings_; }
  /// The rule with these values, where it has each chosen opening once for each choice, and each chosen
  /// variable as a constant. Nothing if that takes too many variables.
  [[nodiscard]] std::optional<Rule> filled(Rule skeleton, std::span<const Choice> choices) const;

 private:
  [[nodiscard]] TupleSet number_keys(Column& column) const;
  bool read_values(Column& column, const TupleSet& keys, const Bitset& of_positives);
  bool compare_with_values(Column& column, const TupleSet& keys);
  bool read_thresholds(Column& column, const TupleSet& keys, const Opening& threshold);

  Tester& tester_;
  FamilyTable& table_;
  std::vector<Column> columns_;
  TestSet openings_;
};

}  // namespace musper::eval
