#include "tables/csv.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string.hpp>
#include <deque>
#include <map>
#include <set>

#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "tables/numbers.hpp"

namespace musper::tables {
namespace {

/// Splits text into records as RFC 4180 does, except that spaces around a cell are dropped, and a quote
/// inside an unquoted cell is text.
class Records {
 public:
  Records(const Source& source, size_t start, char separator)
      : source_(source),
        text_(source.text),
        at_(start),
        next_line_(start == 0 ? 1 : 2),
        separator_(separator) {}

  /// Goes on to the next record that has any text. Throws InputError.
  bool next() {
    do {
      if (at_ >= text_.size()) return false;
      read_record();
    } while (filled() == 0);
    return true;
  }
  /// Valid until the next record.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  [[nodiscard]] size_t filled() const { return filled_; }
  [[nodiscard]] int line() const { return line_; }

 private:
  void read_record() {
    cells_.clear();
    unquoted_.clear();
    filled_ = 0;
    line_ = next_line_++;
    do {
      while (text_[at_] == ' ') ++at_;
      filled_ +=
          cells_.emplace_back(trimmed(text_[at_] == '"' ? quoted_cell() : plain_cell())).empty() ? 0 : 1;
    } while (text_[at_++] == separator_);
  }

  [[nodiscard]] bool ends_cell(char c) const { return c == separator_ || c == '\n' || c == '\0'; }

  std::string_view plain_cell() {
    const size_t start = at_;
    while (!ends_cell(text_[at_])) ++at_;
    return std::string_view(text_).substr(start, at_ - start);
  }

  std::string_view quoted_cell() {
    const size_t start = at_ + 1;
    size_t end = text_.find('"', start);
    while (end != std::string::npos && text_[end + 1] == '"') end = text_.find('"', end + 2);
    if (end == std::string::npos)
      throw InputError(source_.name, line_, "a quote opens a cell here, and none closes it");
    const std::string_view inside = std::string_view(text_).substr(start, end - start);
    next_line_ += static_cast<int>(std::ranges::count(inside, '\n'));
    at_ = end + 1;
    if (!trimmed(plain_cell()).empty())
      throw InputError(source_.name, line_,
                       "text follows a cell's closing quote; inside a quoted cell, write a quote twice");
    if (inside.find('"') == std::string_view::npos) return inside;
    return unquoted_.emplace_back(boost::replace_all_copy(std::string(inside), "\"\"", "\""));
  }

  const Source& source_;
  /// It holds no zero byte but the one that ends it.
  const std::string& text_;
  size_t at_;
  int next_line_;
  char separator_;
  int line_ = 0;
  std::vector<std::string_view> cells_;
  size_t filled_ = 0;
  std::deque<std::string> unquoted_;
};

/// How the first records look under one separator.
struct Layout {
  struct Record {
    size_t width = 0;
    size_t filled = 0;
    bool has_numbers = false;
    bool is_comment = false;
  };

  Layout(const Source& source, size_t start, char with) : separator(with) {
    constexpr size_t most = 200;
    try {
      for (Records reader(source, start, separator); records.size() < most && reader.next();) {
        const std::vector<std::string_view>& cells = reader.cells();
        records.push_back({cells.size(), reader.filled(), std::ranges::any_of(cells, is_number),
                           cells[0].starts_with("# ")});
      }
    } catch (const InputError&) {
      // Under the right separator it comes again, when the file is read.
    }
    std::map<size_t, size_t> by_width;
    for (const Record& record : records) by_width[record.width] += record.width > 1 ? 1 : 0;
    for (const auto& [own, count] : by_width) {
      if (count >= agreeing) std::tie(width, agreeing) = std::pair(own, count);
    }
  }

  /// The first record that is mostly filled. If it has gaps and a fuller one of words follows, it is a title.
  [[nodiscard]] size_t header() const {
    size_t fullest = 0;
    for (const Record& record : records)
      fullest = std::max(fullest, record.width == width ? record.filled : 0);
    const auto first = std::ranges::find_if(records, [&](const Record& record) {
      return 2 * record.filled > fullest && !(record.is_comment && record.width != width);
    });
    if (first == records.end()) return 0;
    const auto full =
        std::find_if(first, records.end(), [&](const Record& record) { return record.filled >= fullest; });
    const bool is_title =
        full != records.end() && !full->has_numbers &&
        std::none_of(first, full,
                     [&](const Record& record) {
                       return record.filled + 1 >= fullest && !record.has_numbers && record.width == width;
                     }) &&
        (first->width != width ||
         std::any_of(full, records.end(), [](const Record& record) { return record.has_numbers; }));
    return static_cast<size_t>((is_title ? full : first) - records.begin());
  }

  char separator;
  std::vector<Record> records;
  /// The commonest width, and how many records have it.
  size_t width = 1;
  size_t agreeing = 0;
};

/// Commas lose a tie, since they are in texts and numbers too.
Layout find_layout(const Source& source, size_t start) {
  if (start > 0) return {source, start, source.text[start - 2]};
  Layout best(source, start, ',');
  for (const char separator : {'|', ';', '\t'}) {
    Layout other(source, start, separator);
    if (other.agreeing > 0 && other.agreeing >= best.agreeing) best = std::move(other);
  }
  return best;
}

void name_columns(RawTable& table, int line, Warnings& warnings) {
  for (size_t at = table.columns.size(); at-- > 0;) {
    RawColumn& column = table.columns[at];
    if (column.name.empty() && column.cells.bytes() == 0)
      table.columns.erase(table.columns.begin() + static_cast<ptrdiff_t>(at));
  }
  std::set<std::string> taken;
  for (size_t at = 0; at < table.columns.size(); ++at) {
    std::string& name = table.columns[at].name;
    if (name.empty()) name = fmt::format("column {}", at + 1);
    const std::string written = name;
    for (int copy = 2; !taken.insert(name).second; ++copy) name = fmt::format("{} ({})", written, copy);
    if (name != written)
      warnings.push_back(fmt::format("{}:{}: a second column is named '{}'; it is read as '{}'", table.file,
                                     line, printable(written), printable(name)));
  }
}

void drop_totals(RawTable& table, Warnings& warnings) {
  const size_t rows = table.rows();
  if (rows < 2) return;
  const Cells& first = table.columns[0].cells;
  const std::string label = boost::to_lower_copy(std::string(first[rows - 1]));
  if (!has_word("total totals total: sum summe gesamt", label) && label != "grand total") return;
  for (size_t row = 0; row + 1 < rows; ++row) {
    if (first[row] == first[rows - 1]) return;
  }
  warnings.push_back(table.remark(rows - 1, "this row of totals is left out"));
  for (RawColumn& column : table.columns) column.cells.drop_last();
  table.lines.pop_back();
}

void read_rows(Records& records, RawTable& table, Warnings& warnings, const std::stop_token& stop) {
  const size_t width = table.columns.size();
  const auto misfit = [&](int line, size_t cells) {
    return InputError(
        table.file, line,
        fmt::format("this row has {} cell{} and the header has {}{}", cells, cells == 1 ? "" : "s", width,
                    cells > width ? "; a cell that holds the separator must be in quotes" : ""));
  };
  size_t named = width;
  while (named > 0 && table.columns[named - 1].name.empty()) --named;
  int footer = 0;
  while (records.next()) {
    const std::vector<std::string_view>& cells = records.cells();
    if (std::ranges::equal(cells, table.columns, {}, {}, &RawColumn::name)) continue;
    if (cells.size() < named && cells[0].starts_with('#')) continue;
    if (cells.size() == 1 && named > 1 && !is_number(cells[0])) {
      footer = footer == 0 ? records.line() : footer;
      continue;
    }
    if (footer != 0) throw misfit(footer, 1);
    if (cells.size() < named ||
        std::any_of(cells.begin() + static_cast<ptrdiff_t>(std::min(width, cells.size())), cells.end(),
                    [](std::string_view cell) { return !cell.empty(); }))
      throw misfit(records.line(), cells.size());
    for (size_t at = 0; at < width; ++at) table.columns[at].cells.add(at < cells.size() ? cells[at] : "");
    table.lines.push_back(static_cast<uint32_t>(records.line()));
    throw_if_stopped(stop);
    if (table.lines.size() % 4096 == 0) table.check_size();
  }
  if (footer != 0)
    warnings.push_back(fmt::format("{}:{}: the text below the table is left out", table.file, footer));
}

}  // namespace

RawTable read_csv(std::string name, const Source& source, Warnings& warnings, const std::stop_token& stop) {
  constexpr size_t hint_length = std::string_view("sep=;\n").size();
  const bool has_hint = source.text.starts_with("sep=") && source.text.find('\n') == hint_length - 1;
  const size_t start = has_hint ? hint_length : 0;
  const Layout layout = find_layout(source, start);
  Records records(source, start, layout.separator);
  for (size_t left = 1 + layout.header(); left > 0; --left) {
    if (!records.next())
      throw InputError(source.name, 0, "is empty; a table starts with the names of its columns");
  }
  const int header_line = records.line();
  if (layout.header() > 0)
    warnings.push_back(fmt::format("{}:{}: this is taken as the header, and the lines above it as a title",
                                   source.name, header_line));
  RawTable table{.name = std::move(name), .file = source.name, .separator = layout.separator};
  for (const std::string_view cell : records.cells()) table.columns.push_back({std::string(cell)});
  table.check_size();
  read_rows(records, table, warnings, stop);
  name_columns(table, header_line, warnings);
  drop_totals(table, warnings);
  return table;
}

void append_csv_cell(std::string& line, std::string_view cell) {
  const bool is_formula = !cell.empty() &&
                          std::string_view("=+-@\t\r").find(cell[0]) != std::string_view::npos &&
                          !is_number(cell);
  // A spreadsheet may split at a semicolon or a tab too, and so find the start of a formula.
  const bool quoted = std::ranges::any_of(
      cell, [](char c) { return c == '"' || c == ',' || c == ';' || c == '\t' || c == '\n' || c == '\r'; });
  if (quoted) line += '"';
  if (is_formula) line += '\'';
  if (!quoted) {
    line += cell;
    return;
  }
  for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

}  // namespace musper::tables
