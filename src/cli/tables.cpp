#include "cli/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>
#include <iostream>

#include "cli/fold_table.hpp"
#include "io/interrupts.hpp"
#include "io/json_report.hpp"
#include "io/solution_block.hpp"
#include "io/standard_streams.hpp"
#include "io/table_page.hpp"
#include "io/table_text.hpp"
#include "logic/stopwatch.hpp"
#include "musper/tables.hpp"

namespace musper::cli {
namespace {

namespace fs = std::filesystem;

void refuse_prolog_flags(const Flags& flags) {
  for (const std::string name : {"bk-file", "ex-file", "bias-file", "max-vars", "max-rules", "max-literals",
                                 "no-singletons", "eval-timeout", "swipl", "once", "dump-wcnf", "wcnf-format",
                                 "trace", "trace-icnf", "held-out", "showcons", "goal", "given"}) {
    if (flags.has(name))
      throw InputError(
          fmt::format("--{} is not supported for tables; --save-task gives a task that takes it", name));
  }
}

TableOptions table_options(const Flags& flags) {
  TableOptions options{flags.get<std::string>("target").value_or(""),
                       flags.get<Arguments>("ignore").value_or(Arguments())};
  for (const std::string& choice : flags.get<Arguments>("read-as").value_or(Arguments())) {
    const size_t equals = choice.rfind('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("--read-as takes COLUMN=KIND, not '{}'", choice));
    options.read_as[choice.substr(0, equals)] = choice.substr(equals + 1);
  }
  options.max_body = flags.get<int>("max-body").value_or(options.max_body);
  return options;
}

LearnOptions options_for_tables(const Flags& flags, const io::Interrupts& interrupts) {
  LearnOptions options = learn_options(flags);
  if (!flags.has("timeout")) options.timeout_seconds = table_timeout_seconds;
  options.stop = interrupts.on_signal_or_timeout();
  return options;
}

Tables read_tables(const Flags& flags, const std::string& path, const std::stop_token& stop) {
  Tables tables = Tables::read(path, stop);
  flags.print_warnings(tables.warnings());
  return tables;
}

WarningHandler warning_printer(const Flags& flags) {
  return [&flags](const std::string& warning) { flags.print_warnings({warning}); };
}

/// The data, and whatever in its folder could be part of it.
std::vector<fs::path> files_of(const fs::path& data) {
  std::vector<fs::path> files{data, data / "schema.sql"};
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(data, ignored)) {
    if (entry.is_regular_file(ignored) && Tables::are_at(entry.path())) files.push_back(entry.path());
  }
  return files;
}

/// A task that is there already may hold the user's own work.
void open_saved_task(const fs::path& folder, OutputFiles& files) {
  std::error_code error;
  for (const char* name : {"bk.pl", "exs.pl", "bias.pl"}) {
    if (exists(folder / name, error))
      throw InputError((folder / name).string(), 0,
                       "--save-task would overwrite this file; name a new folder");
  }
  create_directories(folder, error);
  if (error) throw InputError(folder.string(), 0, "cannot make this folder: " + error.message());
  for (const char* name : {"bk.pl", "exs.pl", "bias.pl"}) files.try_emplace(name, folder / name);
}

void write_files(const LearnedClassifier& learned, const Tables& tables, OutputFiles& files) {
  const Classifier& classifier = learned.classifier;
  const auto write = [&](const std::string& name, auto content) {
    if (!files.contains(name)) return;
    files.at(name).stream() << content();
    files.at(name).commit();
  };
  write("model", [&] { return classifier.to_json(); });
  write("sql", [&] { return classifier.to_sql(); });
  write("json", [&] { return io::json_report(learned); });
  write("html", [&] { return io::table_page(learned); });
  write("output", [&] { return fmt::format("{}\n", fmt::join(classifier.to_prolog(), "\n")); });
  const TaskTexts task = files.contains("bias.pl") ? classifier.to_task(tables) : TaskTexts();
  write("bk.pl", [&] { return std::string_view(task.background); });
  write("exs.pl", [&] { return std::string_view(task.examples); });
  write("bias.pl", [&] { return std::string_view(task.bias); });
}

void print_reading(const Flags& flags, const LearnedClassifier& learned) {
  flags.print_warnings(learned.warnings);
  if (!flags.has("quiet")) std::cerr << io::reading_text(learned.classifier);
}

/// Among a model and its data. `predict` takes the model first, so either order will do.
size_t position_of_data(const Flags& flags) {
  return Tables::are_at(flags.operand(1, "the model")) || flags.operands()[0].ends_with(".json") ? 1 : 0;
}

int stopped_while_reading(const io::Interrupts& interrupts) {
  std::cerr << "error: the run stopped while the tables were still being read\n";
  return interrupts.on_signal().stop_requested() ? exit_status::interrupted : exit_status::failure;
}

}  // namespace

po::options_description_easy_init add_table_flags(Flags& flags) {
  auto add = flags.group("Tables");
  add("target", value<std::string>("COLUMN"), "the column to predict, or TABLE.COLUMN");
  add("ignore", value<Arguments>("A,B"), "columns to leave out");
  add("read-as", value<Arguments>("COLUMN=KIND"),
      "category, number, decimal-point, decimal-comma, date, day-first or month-first");
  return add;
}

bool is_for_tables(const Flags& flags) {
  const Arguments& operands = flags.operands();
  if (!operands.empty() && Tables::are_at(operands[0]) && !(flags.has("bias-file") && !flags.has("target")))
    return true;
  if (flags.has("target")) {
    const fs::path path = flags.operand(0, "the table");
    if (std::error_code ignored;
        !is_directory(path, ignored) ? TaskPaths::in(path).bias != path : !exists(path / "bias.pl", ignored))
      return true;
  }
  for (const std::string name : {"target", "ignore", "read-as", "model", "sql", "html", "save-task"}) {
    if (flags.has(name))
      throw InputError(fmt::format("--{} is for a CSV, TSV or SQLite file, or a folder of tables", name));
  }
  return false;
}

int learn_from_tables(const Flags& flags) {
  refuse_prolog_flags(flags);
  const std::string& path = flags.operand(0, "the table");
  OutputFiles files = open_outputs(flags, files_of(path));
  if (const auto folder = flags.get<std::string>("save-task")) open_saved_task(*folder, files);
  // Reading counts towards a timeout only if the user has set one. It may take a little longer, so that a
  // very short one still gives the default class.
  const io::Interrupts interrupts(flags.number("timeout", INFINITY, 0) + 0.6);
  const Stopwatch watch;
  try {
    std::optional<io::DivertedOutput> diverted;
    if (flags.has("ipasir") || flags.has("sat-option")) diverted.emplace();
    LearnOptions options = options_for_tables(flags, interrupts);
    const Tables tables = read_tables(flags, path, interrupts.on_signal_or_timeout());
    const double reading = watch.seconds();
    if (flags.has("timeout")) options.timeout_seconds -= reading;
    LearnedClassifier learned = learn_classifier(tables, table_options(flags), options);
    options.solver = nullptr;  // unloads the solver while it is still diverted
    diverted.reset();
    if (learned.status == Status::interrupted && !interrupts.on_signal().stop_requested())
      learned.status = Status::timeout;
    learned.statistics.seconds.load += reading;
    learned.statistics.seconds.total += reading;
    print_reading(flags, learned);
    for (const std::string& note : flags.has("quiet") ? Arguments() : learned.notes)
      std::cerr << "note: " << note << '\n';
    learned.warnings.insert(learned.warnings.begin(), tables.warnings().begin(), tables.warnings().end());
    std::cout << io::rules_text(learned);
    if (flags.has("stats")) std::cout << io::statistics_text(learned.status, learned.statistics);
    std::cout.flush();
    write_files(learned, tables, files);
    return learned.status == Status::interrupted ? exit_status::interrupted : exit_status::ok;
  } catch (const Cancelled&) {
    return stopped_while_reading(interrupts);
  }
}

int cross_validate_tables(const Flags& flags) {
  constexpr int usual_folds = 10;
  refuse_prolog_flags(flags);
  const std::string& path = flags.operand(0, "the table");
  OutputFiles files = open_outputs(flags, files_of(path));
  const io::Interrupts interrupts(INFINITY);
  try {
    const Tables tables = read_tables(flags, path, interrupts.on_signal());
    int number = 0;
    const auto print_fold = [&](const TableFold& fold) {
      const auto& [learned, held_out] = fold;
      if (number == 0) {
        print_reading(flags, learned);
        std::cout << fold_heading("tests");
      }
      std::cout << fold_row(std::to_string(++number),
                            {held_out.accuracy(), held_out.balanced_accuracy(), held_out.f1(),
                             learned.classifier.conditions(), learned.statistics.seconds.total},
                            learned.status)
                << (flags.has("verbose") ? io::rules_text(learned) : "") << std::flush;
    };
    const TableCrossValidation all =
        cross_validate_classifier(tables, table_options(flags), options_for_tables(flags, interrupts),
                                  flags.get<int>("folds").value_or(usual_folds), print_fold);
    std::cout << summary_rows({all.accuracy, all.balanced_accuracy, all.f1, all.conditions, all.seconds})
              << '\n'
              << io::scores_text(all.held_out) << std::flush;
    if (files.contains("json")) files.at("json").stream() << io::json_report(all);
    for (auto& entry : files) entry.second.commit();
    return all.interrupted ? exit_status::interrupted : exit_status::ok;
  } catch (const Cancelled&) {
    return stopped_while_reading(interrupts);
  }
}

int test_on_tables(const Flags& flags) {
  refuse_prolog_flags(flags);
  const size_t data = position_of_data(flags);
  std::vector<fs::path> inputs = files_of(flags.operands()[data]);
  inputs.emplace_back(flags.operands()[1 - data]);
  OutputFiles files = open_outputs(flags, inputs);
  const Classifier classifier = Classifier::from_json(read_operand(flags.operands()[1 - data]));
  const Confusion confusion =
      classifier.test(read_tables(flags, flags.operands()[data], {}), warning_printer(flags));
  std::cout << io::scores_text(confusion) << std::flush;
  if (files.contains("json")) files.at("json").stream() << io::json_report(confusion);
  for (auto& entry : files) entry.second.commit();
  return exit_status::ok;
}

int explain_on_tables(const Flags& flags) {
  refuse_prolog_flags(flags);
  const size_t data = position_of_data(flags);
  const Classifier classifier = Classifier::from_json(read_operand(flags.operands()[1 - data]));
  const Tables tables = read_tables(flags, flags.operands()[data], {});
  if (const auto text = flags.get<std::string>("why")) {
    size_t row = 0;
    if (const auto read = std::from_chars(text->data(), text->data() + text->size(), row);
        read.ec != std::errc() || *read.ptr != '\0')
      throw InputError(fmt::format("for tables, --why takes the number of a row, not '{}'", *text));
    for (const std::string& line : classifier.why(tables, row, warning_printer(flags)))
      std::cout << line << '\n';
  } else {
    std::cout << io::rules_text(classifier.rules_on(tables, warning_printer(flags))) << '\n'
              << io::scores_text(classifier.test(tables));
  }
  return exit_status::ok;
}

int run_predict(const Arguments& arguments) {
  Flags flags(
      "Usage: musper predict MODEL DATA [flags]\n\nPrints each row of the target table as CSV, with its "
      "predicted class and the rule that fired.\n"
      "MODEL is a file that --model wrote. DATA is a CSV, TSV or SQLite file, or a folder of tables.",
      "  musper predict loans.json new-loans.csv > predicted.csv\n");
  flags.group("Output")("quiet,q", "print no warnings");
  if (!flags.parse(arguments, 2)) return exit_status::ok;
  const std::string& data = flags.operand(1, flags.operands().empty() ? "the model" : "the data");
  const Classifier classifier = Classifier::from_json(read_operand(flags.operands()[0]));
  classifier.write_predictions(read_tables(flags, data, {}), std::cout, warning_printer(flags));
  return exit_status::ok;
}

}  // namespace musper::cli
