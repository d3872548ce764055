#include "tables/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <boost/algorithm/string.hpp>
#include <fstream>
#include <map>
#include <memory>

#include "logic/limits.hpp"
#include "logic/stop.hpp"
#include "tables/sql.hpp"

namespace musper::tables {
namespace {

std::string_view text_at(sqlite3_stmt* row, int column) {
  const auto* const text = reinterpret_cast<const char*>(sqlite3_column_text(row, column));
  return {text == nullptr ? "" : text, static_cast<size_t>(sqlite3_column_bytes(row, column))};
}

class Connection {
 public:
  /// Errors are reported under `name`.
  Connection(const std::string& file, int flags, std::string name, std::stop_token stop)
      : name_(std::move(name)), stop_(std::move(stop)) {
    sqlite3* opened = nullptr;
    const int code = sqlite3_open_v2(file.c_str(), &opened, flags | SQLITE_OPEN_NOMUTEX, nullptr);
    handle_.reset(opened);
    if (code != SQLITE_OK) fail(0);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
    sqlite3_busy_timeout(opened, 500);
    sqlite3_progress_handler(
        opened, 10'000,
        [](void* token) { return static_cast<std::stop_token*>(token)->stop_requested() ? 1 : 0; }, &stop_);
  }
  Connection(const Connection&) = delete;

  template <class Visit>
  void for_each_row(const std::string& query, Visit visit) {
    const char* rest = query.c_str();
    run(rest, 0, visit);
  }

  /// Runs only the statements that create a table, so nothing is attached, written or computed.
  void create_tables(const std::string& script) {
    sqlite3_set_authorizer(handle_.get(), authorise, &creates_table_);
    int line = 1;
    for (const char* rest = script.c_str(); *rest != '\0';) {
      for (; std::isspace(static_cast<unsigned char>(*rest)) != 0; ++rest) line += *rest == '\n' ? 1 : 0;
      const char* const start = rest;
      creates_table_ = false;
      const Statement statement = prepare(rest, line);
      if (statement && creates_table_ && sqlite3_step(statement.get()) != SQLITE_DONE) fail(line);
      line += static_cast<int>(std::count(start, rest, '\n'));
      throw_if_stopped(stop_);
    }
    sqlite3_set_authorizer(handle_.get(), nullptr, nullptr);
  }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  static int authorise(void* creates_table, int action, const char* table, const char*, const char*,
                       const char*) {
    bool& creates = *static_cast<bool*>(creates_table);
    if (action == SQLITE_CREATE_TABLE || action == SQLITE_ALTER_TABLE) creates = true;
    // A dump mentions SQLite's own tables, and `CREATE TABLE AS` could compute without end.
    if (action == SQLITE_CREATE_TABLE && std::string_view(table) == "sqlite_stat1") creates = false;
    if (action == SQLITE_RECURSIVE) return SQLITE_DENY;
    return action == SQLITE_PRAGMA ? SQLITE_IGNORE : SQLITE_OK;
  }

  [[noreturn]] void fail(int line) const {
    throw_if_stopped(stop_);
    throw InputError(name_, line,
                     fmt::format("SQLite cannot read it: {}", printable(sqlite3_errmsg(handle_.get()))));
  }

  Statement prepare(const char*& rest, int line) {
    sqlite3_stmt* statement = nullptr;
    const char* const start = rest;
    if (sqlite3_prepare_v2(handle_.get(), start, -1, &statement, &rest) == SQLITE_OK)
      return {statement, sqlite3_finalize};
    // `sqlite3 .schema` lists a table of SQLite's own, which cannot be created.
    if (std::string_view(sqlite3_errmsg(handle_.get())).starts_with("object name reserved")) {
      rest = start + std::min(std::string_view(start).find(';'), std::string_view(start).size() - 1) + 1;
      return {nullptr, sqlite3_finalize};
    }
    const int offset = std::max(0, sqlite3_error_offset(handle_.get()));
    fail(line == 0 ? 0 : line + static_cast<int>(std::count(start, start + offset, '\n')));
  }

  template <class Visit>
  void run(const char*& query, int line, Visit visit) {
    const Statement statement = prepare(query, line);
    int code = SQLITE_ROW;
    while ((code = sqlite3_step(statement.get())) == SQLITE_ROW) visit(statement.get());
    if (code != SQLITE_DONE) fail(line);
  }

  std::string name_;
  std::stop_token stop_;
  bool creates_table_ = false;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> handle_{nullptr, sqlite3_close};
};

std::vector<std::string> table_names(Connection& database) {
  std::vector<std::string> names;
  database.for_each_row(
      "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND name NOT LIKE "
      "'sqlite\\_%' ESCAPE '\\' ORDER BY name",
      [&](sqlite3_stmt* row) { names.emplace_back(text_at(row, 0)); });
  return names;
}

/// By SQLite's rules for a column's affinity.
bool is_text_type(std::string_view type) {
  return !boost::icontains(type, "INT") &&
         (boost::icontains(type, "CHAR") || boost::icontains(type, "CLOB") || boost::icontains(type, "TEXT"));
}

void declare_columns(Connection& database, const std::string& name, RawTable& table) {
  std::map<int, size_t> key;
  database.for_each_row(fmt::format("SELECT name, type, pk FROM pragma_table_xinfo({})", sql_text(name)),
                        [&](sqlite3_stmt* row) {
                          const std::optional<size_t> column = table.find(text_at(row, 0));
                          if (!column) return;
                          if (is_text_type(text_at(row, 1))) table.columns[*column].declared = Declared::text;
                          if (const int place = sqlite3_column_int(row, 2); place > 0) key[place] = *column;
                        });
  for (const auto& [place, column] : key) table.primary_key.push_back(column);
}

/// Leaves out, with a warning, those whose tables or columns are not there.
void declare_foreign_keys(Connection& database, const std::string& name, size_t child,
                          const std::string& file, Dataset& dataset) {
  struct Declaration {
    std::string parent;
    std::vector<std::pair<std::string, std::string>> columns;
  };
  std::map<int, Declaration, std::greater<>> declared;
  database.for_each_row(
      fmt::format(R"(SELECT id, "table", "from", "to" FROM pragma_foreign_key_list({}) ORDER BY id, seq)",
                  sql_text(name)),
      [&](sqlite3_stmt* row) {
        Declaration& key = declared[sqlite3_column_int(row, 0)];
        key.parent = text_at(row, 1);
        key.columns.emplace_back(text_at(row, 2), text_at(row, 3));
      });
  for (const auto& [id, key] : declared) {
    const std::optional<size_t> parent = dataset.find(key.parent);
    Link link{child, {}, parent.value_or(0), {}};
    for (const auto& [from, to] : key.columns) {
      if (const auto column = dataset.tables[child].find(from)) link.child_columns.push_back(*column);
      if (const auto column = dataset.tables[link.parent].find(to)) link.parent_columns.push_back(*column);
    }
    if (key.columns[0].second.empty()) link.parent_columns = dataset.tables[link.parent].primary_key;
    if (!parent || link.child_columns.size() != key.columns.size() ||
        link.parent_columns.size() != key.columns.size()) {
      dataset.warnings.push_back(
          fmt::format("{}: the foreign key from {}.{} to {} is left out, since that table or a column of the "
                      "key is not there",
                      file, printable(name), printable(key.columns[0].first), printable(key.parent)));
    } else if (std::ranges::count(dataset.foreign_keys, link) == 0) {
      dataset.foreign_keys.push_back(std::move(link));
    }
  }
}

void declare_tables(Connection& database, const std::string& file, Dataset& dataset) {
  const std::vector<std::string> names = table_names(database);
  for (const std::string& name : names) {
    if (const std::optional<size_t> table = dataset.find(name))
      declare_columns(database, name, dataset.tables[*table]);
  }
  for (const std::string& name : names) {
    if (const std::optional<size_t> table = dataset.find(name))
      declare_foreign_keys(database, name, *table, file, dataset);
  }
}

void add_cell(sqlite3_stmt* row, int at, RawColumn& column) {
  const int type = sqlite3_column_type(row, at);
  if (type == SQLITE_BLOB) column.declared = Declared::bytes;
  if (type == SQLITE_TEXT && column.declared == Declared::number) column.declared = Declared::nothing;
  if (type == SQLITE_FLOAT) return column.cells.add(fmt::format("{}", sqlite3_column_double(row, at)));
  if (type != SQLITE_BLOB) return column.cells.add(text_at(row, at));
  std::string digits;
  for (const char byte : text_at(row, at)) digits += fmt::format("{:02X}", static_cast<unsigned char>(byte));
  column.cells.add(digits);
}

}  // namespace

bool is_sqlite_file(const std::filesystem::path& path) {
  constexpr std::string_view mark("SQLite format 3\0", 16);
  std::string start(mark.size(), ' ');
  std::error_code ignored;
  return is_regular_file(path, ignored) &&
         std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)) && start == mark;
}

Dataset read_sqlite(const std::filesystem::path& path, const std::stop_token& stop) {
  Dataset dataset{path.string()};
  // An absolute path is never taken for a URI.
  Connection database(absolute(path).string(), SQLITE_OPEN_READONLY, dataset.name, stop);
  const std::vector<std::string> names = table_names(database);
  if (names.empty() || names.size() > limits::tables)
    throw InputError(dataset.name, 0,
                     fmt::format("has {} tables, and must have from 1 to {}", names.size(), limits::tables));
  for (const std::string& name : names) {
    RawTable& table = dataset.tables.emplace_back(RawTable{name, dataset.name});
    database.for_each_row(fmt::format("SELECT name FROM pragma_table_xinfo({})", sql_text(name)),
                          [&](sqlite3_stmt* row) {
                            table.columns.push_back({std::string(text_at(row, 0)), {}, Declared::number});
                          });
    database.for_each_row(fmt::format("SELECT * FROM {} NOT INDEXED", sql_name(name)),
                          [&](sqlite3_stmt* row) {
                            for (size_t at = 0; at < table.columns.size(); ++at)
                              add_cell(row, static_cast<int>(at), table.columns[at]);
                            table.check_size();
                          });
  }
  declare_tables(database, dataset.name, dataset);
  return dataset;
}

void apply_schema(const Source& sql, Dataset& dataset, const std::stop_token& stop) {
  Connection database(":memory:", SQLITE_OPEN_READWRITE, sql.name, stop);
  database.create_tables(sql.text);
  declare_tables(database, sql.name, dataset);
}

}  // namespace musper::tables
