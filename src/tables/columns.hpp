// From a column's texts to its values.
#pragma once

#include "tables/dataset.hpp"
#include "tables/dates.hpp"

namespace musper::tables {

enum class Kind : uint8_t { number, date, category };

/// How a column's texts are read.
struct Reading {
  Kind kind = Kind::category;
  char decimal_mark = '.';
  DateOrder order = DateOrder::day_first;
};

/// What is known of a column before it is read.
struct Expectation {
  std::optional<Kind> kind = {};
  /// The user's choices, which hold whatever the cells look like.
  std::optional<char> decimal_mark = {};
  std::optional<DateOrder> order = {};
  /// How a model's training data was written. It settles only what this table leaves open.
  std::optional<Reading> earlier = {};
  /// Otherwise it is not read at all.
  bool wanted = true;

  /// From a word such as "category" or "day-first". Throws InputError.
  static Expectation named(std::string_view word);
};

struct Column {
  [[nodiscard]] bool is_whole() const;

  Reading reading;
  /// For each row a number, a date, or the position of its category. NaN if it is missing.
  std::vector<double> values;
  std::vector<std::string> categories;
};

/// Whether the cell is empty, or `?`, `NA` or the like.
bool is_missing(std::string_view cell, Declared declared);

/// One for each column. What one column shows of the decimal mark or the order in dates holds for the others
/// that leave it open. Throws InputError if it stays open, or Cancelled.
std::vector<Column> read_columns(const RawTable& table, const std::vector<Expectation>& expected,
                                 Warnings& warnings, const std::stop_token& stop);

}  // namespace musper::tables
