// Tables as their files hold them. Nothing past this knows whether they came from CSV, SQLite or memory.
#pragma once

#include <filesystem>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "logic/source.hpp"
#include "logic/text.hpp"

namespace musper::tables {

/// A column's texts, in one buffer.
class Cells {
 public:
  void add(std::string_view cell) {
    text_ += cell;
    ends_.push_back(static_cast<uint32_t>(text_.size()));
  }
  void drop_last() {
    ends_.pop_back();
    text_.resize(ends_.empty() ? 0 : ends_.back());
  }
  [[nodiscard]] std::string_view operator[](size_t row) const {
    const uint32_t start = row == 0 ? 0 : ends_[row - 1];
    return {text_.data() + start, ends_[row] - start};
  }
  [[nodiscard]] size_t size() const { return ends_.size(); }
  [[nodiscard]] size_t bytes() const { return text_.size(); }

 private:
  std::string text_;
  std::vector<uint32_t> ends_;
};

/// What the source says of a column's values.
enum class Declared : uint8_t {
  nothing,
  /// Numbers as a program writes them, with a point and no groups.
  number,
  text,
  /// Categories as they stand. Only an empty one is missing.
  labels,
  bytes,
};

struct RawColumn {
  std::string name;
  Cells cells = {};
  Declared declared = Declared::nothing;
};

struct RawTable {
  [[nodiscard]] size_t rows() const { return columns.empty() ? 0 : columns[0].cells.size(); }
  [[nodiscard]] std::optional<size_t> find(std::string_view column) const;
  /// A remark on a row, as "file:line: cause".
  [[nodiscard]] std::string remark(size_t row, const std::string& cause) const;
  /// Throws InputError.
  [[noreturn]] void fail(size_t row, const std::string& cause) const;
  /// Throws InputError if it is beyond the limits.
  void check_size() const;

  std::string name;
  std::string file;
  std::vector<RawColumn> columns = {};
  /// Of each row, where the source has lines.
  std::vector<uint32_t> lines = {};
  char separator = ',';
  std::vector<size_t> primary_key = {};
};

/// A foreign key: each row of the child belongs to at most one row of the parent.
struct Link {
  bool operator==(const Link&) const = default;

  size_t child = 0;
  std::vector<size_t> child_columns;
  size_t parent = 0;
  std::vector<size_t> parent_columns;
};

struct Dataset {
  [[nodiscard]] std::optional<size_t> find(std::string_view table) const;

  std::string name;
  std::vector<RawTable> tables = {};
  std::vector<Link> foreign_keys = {};
  Warnings warnings = {};
};

/// Whether the path is a CSV, TSV or SQLite file, or a folder of such tables that is no Popper task.
bool holds_tables(const std::filesystem::path& path);

/// Throws InputError or Cancelled.
Dataset read_dataset(const std::filesystem::path& path, const std::stop_token& stop);

/// Without the spaces around it, no-break ones included.
std::string_view trimmed(std::string_view text);

}  // namespace musper::tables
