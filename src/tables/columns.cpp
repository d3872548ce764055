#include "tables/columns.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <unordered_map>

#include "logic/stop.hpp"
#include "tables/numbers.hpp"

namespace musper::tables {
namespace {

/// A column of numbers or dates may have one other text in so many cells.
constexpr size_t cells_per_stray = 20;

/// These are categories among categories, and missing among numbers.
bool is_placeholder(std::string_view cell) {
  constexpr std::array words = {"-",   "--",  "–",       "—",       ".",    "..",        "none",
                                "nil", "nat", "missing", "unknown", "n.a.", "0000-00-00"};
  return cell.starts_with('#') || std::ranges::any_of(words, [&](std::string_view word) {
           return word.size() == cell.size() && boost::iequals(cell, word);
         });
}

/// How a column's cells fit two ways to write one kind of value: with a decimal point or a comma, or with the
/// day or the month first.
struct Fit {
  void note(size_t row, std::optional<double> first_way, std::optional<double> second_way) {
    if (!first_way && !second_way) {
      if (neither++ == 0) stray = row;
      return;
    }
    ++either;
    if (first_way == second_way) return;
    std::optional<size_t>& witness = first_way && second_way ? ambiguous : only[first_way ? 0 : 1];
    if (!witness) witness = row;
  }
  [[nodiscard]] bool holds() const { return either > 0 && neither * cells_per_stray <= either + neither; }

  size_t either = 0;
  size_t neither = 0;
  /// The first rows that fit neither way, one way only, and both with different values.
  size_t stray = 0;
  std::array<std::optional<size_t>, 2> only;
  std::optional<size_t> ambiguous;
};

struct Survey {
  Kind kind = Kind::category;
  Fit fit;
};

Fit fit_of(const RawColumn& column, Kind kind, const std::stop_token& stop) {
  Fit fit;
  for (size_t row = 0; row < column.cells.size() && fit.neither * cells_per_stray <= column.cells.size();
       ++row) {
    throw_if_stopped(stop);
    const std::string_view cell = trimmed(column.cells[row]);
    if (is_missing(cell, column.declared) || is_placeholder(cell)) continue;
    if (kind == Kind::date) {
      fit.note(row, parse_date(cell, DateOrder::day_first), parse_date(cell, DateOrder::month_first));
      continue;
    }
    const std::optional<double> value = parse_number(cell, '.');
    // Once the column has shown its decimal point, only a cell that does not fit it is news.
    const bool is_plain = value && (fit.only[0] || column.declared == Declared::number);
    fit.note(row, value, is_plain ? value : parse_number(cell, ','));
  }
  return fit;
}

class TableReader {
 public:
  TableReader(const RawTable& table, const std::vector<Expectation>& expected, const std::stop_token& stop)
      : table_(table), expected_(expected), stop_(stop), surveys_(expected.size()) {}

  std::vector<Column> run(Warnings& warnings) {
    tbb::parallel_for(size_t{0}, surveys_.size(), [&](size_t at) { surveys_[at] = survey(at); });
    std::vector<Column> columns(surveys_.size());
    for (size_t at = 0; at < columns.size(); ++at) columns[at].reading = settle(at, warnings);
    tbb::parallel_for(size_t{0}, columns.size(), [&](size_t at) {
      if (expected_[at].wanted) convert(table_.columns[at], columns[at]);
    });
    return columns;
  }

 private:
  [[nodiscard]] Survey survey(size_t at) const {
    const RawColumn& column = table_.columns[at];
    const Expectation& expected = expected_[at];
    if (!expected.wanted || expected.kind == Kind::category) return {};
    if (expected.kind) return {*expected.kind, fit_of(column, *expected.kind, stop_)};
    if (column.declared == Declared::labels || column.declared == Declared::bytes) return {};
    for (const Kind kind : {Kind::number, Kind::date}) {
      // Digits in a text column are codes, unless an import has made every column text.
      if (kind == Kind::number && column.declared == Declared::text && !is_all_text_) continue;
      if (const Fit fit = fit_of(column, kind, stop_); fit.holds()) return {kind, fit};
    }
    return {};
  }

  [[nodiscard]] std::string quote(size_t at, size_t row) const {
    return fmt::format("'{}' in the column '{}'", printable(table_.columns[at].cells[row].substr(0, 60)),
                       printable(table_.columns[at].name));
  }

  /// Whether the column is written the second way.
  [[nodiscard]] bool is_second_way(size_t at) const {
    const auto& [kind, fit] = surveys_[at];
    const bool is_date = kind == Kind::date;
    const std::string option = "--read-as " + printable(table_.columns[at].name);
    if (fit.only[0] && fit.only[1]) {
      const auto [earlier, later] = std::minmax(*fit.only[0], *fit.only[1]);
      table_.fail(later,
                  fmt::format("{} and the earlier '{}' differ in {}; mend the column, or give {}=category",
                              quote(at, later), printable(table_.columns[at].cells[earlier]),
                              is_date ? "the order of day and month" : "their decimal mark", option));
    }
    if (fit.only[0] || fit.only[1] || !fit.ambiguous) return fit.only[1].has_value();
    const auto is_seen = [&, own = kind](size_t way) {
      return std::ranges::any_of(
          surveys_, [&](const Survey& other) { return other.kind == own && other.fit.only[way]; });
    };
    if (is_seen(0) != is_seen(1)) return is_seen(1);
    if (const std::optional<Reading>& earlier = expected_[at].earlier)
      return is_date ? earlier->order == DateOrder::month_first : earlier->decimal_mark == ',';
    const bool has_point = table_.columns[at].cells[*fit.ambiguous].find('.') != std::string_view::npos;
    if (!is_date && has_point && table_.separator != ';') return false;
    table_.fail(
        *fit.ambiguous,
        fmt::format("{0} can be read in two ways; give {1}={2} or {1}={3}", quote(at, *fit.ambiguous), option,
                    is_date ? "day-first" : "decimal-point", is_date ? "month-first" : "decimal-comma"));
  }

  Reading settle(size_t at, Warnings& warnings) const {
    const auto& [kind, fit] = surveys_[at];
    const Expectation& expected = expected_[at];
    Reading reading{kind};
    if (kind == Kind::category) return reading;
    if (fit.neither > 0) {
      const std::string cause =
          fmt::format("{} is no {}", quote(at, fit.stray), kind == Kind::date ? "date" : "number");
      if (!fit.holds()) table_.fail(fit.stray, cause);
      warnings.push_back(table_.remark(
          fit.stray, fmt::format("{}, so it counts as missing{}", cause,
                                 fit.neither > 1 ? fmt::format(", as do {} more", fit.neither - 1) : "")));
    }
    const bool is_chosen = expected.decimal_mark || expected.order;
    const bool second = is_chosen ? expected.decimal_mark == ',' || expected.order == DateOrder::month_first
                                  : is_second_way(at);
    if (const std::optional<size_t> misfit = fit.only[second ? 0 : 1])
      table_.fail(*misfit, quote(at, *misfit) + " is not written as --read-as says");
    if (second && kind == Kind::number) reading.decimal_mark = ',';
    if (second && kind == Kind::date) reading.order = DateOrder::month_first;
    return reading;
  }

  void convert(const RawColumn& raw, Column& column) const {
    const Reading& reading = column.reading;
    std::unordered_map<std::string_view, double> codes;
    column.values.assign(raw.cells.size(), NAN);
    for (size_t row = 0; row < raw.cells.size(); ++row) {
      throw_if_stopped(stop_);
      const std::string_view cell = raw.cells[row];
      if (reading.kind == Kind::number) {
        column.values[row] = parse_number(trimmed(cell), reading.decimal_mark).value_or(NAN);
      } else if (reading.kind == Kind::date) {
        column.values[row] = parse_date(trimmed(cell), reading.order).value_or(NAN);
      } else if (!is_missing(cell, raw.declared)) {
        const auto [entry, added] = codes.try_emplace(cell, static_cast<double>(codes.size()));
        if (added) column.categories.emplace_back(cell);
        column.values[row] = entry->second;
      }
    }
  }

  const RawTable& table_;
  const std::vector<Expectation>& expected_;
  const std::stop_token& stop_;
  std::vector<Survey> surveys_;
  bool is_all_text_ = std::ranges::all_of(
      table_.columns, [](const RawColumn& column) { return column.declared == Declared::text; });
};

}  // namespace

Expectation Expectation::named(std::string_view word) {
  if (word == "category") return {Kind::category};
  if (word == "number") return {Kind::number};
  if (word == "date") return {Kind::date};
  if (word == "decimal-point") return {Kind::number, '.'};
  if (word == "decimal-comma") return {Kind::number, ','};
  if (word == "day-first") return {Kind::date, {}, DateOrder::day_first};
  if (word == "month-first") return {Kind::date, {}, DateOrder::month_first};
  throw InputError(
      fmt::format("a column is read as category, number, decimal-point, decimal-comma, date, day-first or "
                  "month-first, not '{}'",
                  printable(word)));
}

bool Column::is_whole() const {
  const double unit = reading.kind == Kind::date ? seconds_in_a_day : 1;
  return std::ranges::all_of(
      values, [&](double value) { return std::isnan(value) || std::floor(value / unit) == value / unit; });
}

bool is_missing(std::string_view cell, Declared declared) {
  constexpr std::array<std::string_view, 12> marks = {"?",    "NA",   "N/A",  "n/a",  "NaN", "nan",
                                                      "NULL", "null", "#N/A", "<NA>", "\\N", "NaT"};
  return cell.empty() ||
         (cell.size() <= 4 && declared != Declared::labels && std::ranges::count(marks, cell) > 0);
}

std::vector<Column> read_columns(const RawTable& table, const std::vector<Expectation>& expected,
                                 Warnings& warnings, const std::stop_token& stop) {
  return TableReader(table, expected, stop).run(warnings);
}

}  // namespace musper::tables
