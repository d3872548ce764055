#pragma once

/// Rules from tables, with no Prolog and no bias. docs/tables.md is the manual.
///
///     const auto loans = musper::Tables::read("loans.csv");
///     musper::LearnOptions options;
///     options.timeout_seconds = musper::table_timeout_seconds;
///     const musper::Classifier rules = musper::learn_classifier(loans, {"default"}, options).classifier;
///     std::cout << rules.to_sql();

#include <map>

#include "musper/cross_validation.hpp"

namespace musper {

/// A column in memory.
struct TableColumn {
  std::string name;
  /// Numbers, where NaN is missing; or texts, which are read as a CSV file's cells are.
  std::variant<std::vector<double>, std::vector<std::string>> cells;
  /// Its texts are categories just as they stand, and only an empty one is missing.
  bool verbatim = false;
};

/// One or more tables, with the keys that their source declares. It never changes, and copies are cheap.
class MUSPER_API Tables {
 public:
  /// From a CSV, TSV or SQLite file, or a folder of CSV and TSV files. Throws InputError or Cancelled.
  static Tables read(const std::filesystem::path& path, const std::stop_token& stop = {});
  /// Throws InputError.
  static Tables from_columns(const std::string& name, const std::vector<TableColumn>& columns);
  /// Whether the path looks like tables, and not like a task in Prolog.
  static bool are_at(const std::filesystem::path& path);

  /// The files that were read.
  [[nodiscard]] std::vector<std::string> files() const;
  /// What was left out or mended on the way, each as "file:line: cause".
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// For the library's own use.
  struct Parts;
  [[nodiscard]] const Parts& parts() const { return *parts_; }

 private:
  explicit Tables(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

  std::shared_ptr<const Parts> parts_;
};

/// Columns are named as COLUMN or TABLE.COLUMN.
struct TableOptions {
  std::string target;
  std::vector<std::string> ignore = {};
  /// By column: "category", "number", "decimal-point", "decimal-comma", "date", "day-first" or "month-first".
  std::map<std::string, std::string> read_as = {};
  /// The conditions and linked rows of one rule.
  int max_body = 10;
};

struct ClassRule {
  /// The share of `support` that is of its class; nothing if there is no support.
  [[nodiscard]] std::optional<double> precision() const {
    return support == 0 ? std::nullopt : std::optional(static_cast<double>(correct) / support);
  }

  /// In the columns' names. Empty for the last rule, which gives the default class.
  std::string conditions;
  std::string label;
  /// The training rows for which it is the first rule that fires, and those of them that it gets right.
  int support = 0;
  int correct = 0;
  /// The same rows, by the position of their class.
  std::map<size_t, int> counts = {};
};

struct ColumnReading {
  std::string table;
  std::string column;
  /// "target", "key", "ignored", "category", "number" or "date", and after a comma how it is written.
  std::string read_as;
  size_t missing = 0;
  size_t categories = 0;
};

/// Rows by their true and their predicted class. A figure is nothing where it has no rows to speak of.
struct MUSPER_API Confusion {
  [[nodiscard]] int rows() const;
  [[nodiscard]] int rows_of(size_t label) const;
  [[nodiscard]] std::optional<double> accuracy() const;
  /// The mean recall of the classes that have rows.
  [[nodiscard]] std::optional<double> balanced_accuracy() const;
  /// The mean F1 of the classes that have rows or are predicted.
  [[nodiscard]] std::optional<double> f1() const;
  [[nodiscard]] std::optional<double> precision(size_t label) const;
  [[nodiscard]] std::optional<double> recall(size_t label) const;

  std::vector<std::string> classes;
  /// `counts[actual][predicted]`
  std::vector<std::vector<int>> counts;
};

/// What Popper's three files hold.
struct TaskTexts {
  std::string background;
  std::string examples;
  std::string bias;
};

/// Gets each remark on the data, as "file:line: cause".
using WarningHandler = std::function<void(const std::string&)>;

/// An ordered list of rules and a default class, with how to read the tables that it is for. It never
/// changes, and copies are cheap. Its functions that take tables throw InputError or Cancelled.
class MUSPER_API Classifier {
 public:
  /// Throws InputError.
  static Classifier from_json(const Text& model);
  [[nodiscard]] std::string to_json() const;
  /// One SELECT. `table` takes the place of the target table's name.
  [[nodiscard]] std::string to_sql(const std::optional<std::string>& table = {}) const;
  [[nodiscard]] Rules to_prolog() const;

  /// As TABLE.COLUMN.
  [[nodiscard]] std::string target() const;
  [[nodiscard]] const std::vector<std::string>& classes() const;
  [[nodiscard]] std::vector<ClassRule> rules() const;
  /// The tests on columns in all the rules.
  [[nodiscard]] int conditions() const;
  [[nodiscard]] std::vector<ColumnReading> columns() const;
  /// Such as "loan.account_id -> account.id".
  [[nodiscard]] std::vector<std::string> links() const;
  [[nodiscard]] bool links_are_inferred() const;
  /// On the rows that it was learned from.
  [[nodiscard]] Confusion training_confusion() const;

  /// For each row of the target table, the position of the first rule that fires.
  [[nodiscard]] std::vector<uint32_t> apply(const Tables& tables, const WarningHandler& warn = {},
                                            const std::stop_token& stop = {}) const;
  /// As CSV: each row's cells, its class, and the number of that rule from 1, or `default`.
  void write_predictions(const Tables& tables, std::ostream& out, const WarningHandler& warn = {},
                         const std::stop_token& stop = {}) const;
  /// On the rows that have a value for the target.
  [[nodiscard]] Confusion test(const Tables& tables, const WarningHandler& warn = {},
                               const std::stop_token& stop = {}) const;
  /// As `rules`, with the counts on these tables' rows that have a value for the target.
  [[nodiscard]] std::vector<ClassRule> rules_on(const Tables& tables, const WarningHandler& warn = {},
                                                const std::stop_token& stop = {}) const;
  /// Why a row of the target table, counted from 1, gets its class: the condition at which each earlier rule
  /// fails, and the rule that fires.
  [[nodiscard]] std::vector<std::string> why(const Tables& tables, size_t row,
                                             const WarningHandler& warn = {},
                                             const std::stop_token& stop = {}) const;
  /// The tables that it was learned from as a task, on which `to_prolog` runs.
  [[nodiscard]] TaskTexts to_task(const Tables& tables, const std::stop_token& stop = {}) const;

  /// For the library's own use.
  struct Parts;
  explicit Classifier(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

 private:
  std::shared_ptr<const Parts> parts_;
};

struct LearnedClassifier {
  Classifier classifier;
  /// `unproved` if the search settled on these rules, but could not prove them cheapest.
  Status status = Status::unproved;
  std::vector<std::string> warnings = {};
  std::vector<std::string> notes = {};
  Statistics statistics = {};
};

/// The timeout that suits tables. LearnOptions starts with a far longer one.
inline constexpr double table_timeout_seconds = 10;

/// Of the options it heeds the timeout, `balanced`, `rule_limit`, `pruning`, `threads`, `seed`, the memory
/// limit, `solver` and `stop`. Throws InputError, or Cancelled if `stop` fires before the columns have been
/// read.
MUSPER_API LearnedClassifier learn_classifier(const Tables& tables, const TableOptions& table_options,
                                              const LearnOptions& options);

struct TableFold {
  LearnedClassifier learned;
  Confusion held_out;
};

struct TableCrossValidation {
  /// Those that were finished before any stop.
  std::vector<TableFold> folds;
  bool interrupted = false;
  /// Of all the folds together.
  Confusion held_out;
  Estimate accuracy;
  Estimate balanced_accuracy;
  Estimate f1;
  Estimate conditions;
  Estimate seconds;
};

/// With stratified folds of the rows that have a class. The timeout is for each fold. Throws InputError.
MUSPER_API TableCrossValidation cross_validate_classifier(
    const Tables& tables, const TableOptions& table_options, const LearnOptions& options, int folds = 10,
    const std::function<void(const TableFold&)>& on_fold = {});

}  // namespace musper
