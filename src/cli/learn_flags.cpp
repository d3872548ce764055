#include "cli/learn_flags.hpp"

#include "cli/tables.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

namespace musper::cli {
namespace {

constexpr std::array<const char*, 4> idle_with_value = {"solver", "anytime-solver", "anytime-timeout",
                                                        "batch-size"};
constexpr std::array<const char*, 3> idle_switches = {"nuwls", "bkcons", "datalog"};

std::pair<std::string, int> read_sat_option(const std::string& setting) {
  const size_t equals = setting.find('=');
  const std::string text = equals == std::string::npos ? "" : setting.substr(equals + 1);
  int number = text == "true" ? 1 : 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
  if (text != "true" && text != "false" && (read.ec != std::errc() || *read.ptr != '\0')) {
    throw InputError(
        fmt::format("--sat-option takes NAME=VALUE with a whole number, true or false, not '{}'", setting));
  }
  return {setting.substr(0, equals), number};
}

SolverFactory choose_solver(const Flags& flags, int seed) {
  if (flags.has("ipasir") && flags.has("sat-option"))
    throw InputError("--sat-option is for the built-in CaDiCaL, and IPASIR has no options");
  if (flags.has("ipasir")) return ipasir_solver(*flags.get<std::string>("ipasir"));
  std::map<std::string, int> settings{{"seed", seed}};
  for (const std::string& setting : flags.get<Arguments>("sat-option").value_or(Arguments())) {
    const auto [name, number] = read_sat_option(setting);
    settings[name] = number;
  }
  return cadical_solver(settings);
}

}  // namespace

void add_search_flags(Flags& flags) {
  auto search = flags.group("Search");
  search("timeout", value<double>("S"), "stop with the best so far (default 3600; for tables 10)");
  search("noisy,n", "minimise size + FN + FP");
  search("balanced", "as --noisy, with both classes weighing the same");
  search("literal-cost", value<double>("X"), "as --noisy, where a literal costs X (default 1)");
  search("fn-cost", value<double>("X"), "the same for a missed positive");
  search("fp-cost", value<double>("X"), "the same for a covered negative");
  search("start", value<std::string>("FILE"), "begin with this program, such as a stopped run's --output");
  search("rule-limit", value<int>("N"), "at most N rules in the whole answer");
  search("join,j", "join parts into long rules; the bounds hold for each part");
  search("grow", "raise max_vars and max_body while errors are left");
  search("no-anytime", "only the exact search");
  search("all-opt", "print every optimal program");
  search("functional-test", "reject programs with two outputs for one input");
  search("pruning", value<std::string>("LIST"),
         "all (default), none, or some of musp,bk,dominance,bound,reducible,batch");
  search("threads", value<int>("N"), "default: all cores");
  search("seed", value<int>("N"), "default 0");
  search("memory-limit", value<std::string>("SIZE"), "such as 500M or 2G (default: most of the machine's)");
}

po::options_description_easy_init add_solver_flags(po::options_description_easy_init add) {
  add("ipasir", value<std::string>("LIB.so"), "use this solver in place of CaDiCaL");
  add("sat-option", value<Arguments>("NAME=VALUE"), "set an option of CaDiCaL");
  return add;
}

void add_idle_flags(Flags& flags) {
  auto idle = flags.group("Accepted for Popper's sake, with no effect");
  for (const char* name : idle_with_value) idle(name, value<std::string>("X"), "");
  for (const char* name : idle_switches) idle(name, "");
}

Flags learn_flags() {
  Flags flags(
      "Usage: musper TASK [flags]\n"
      "       musper predict|test|cv|explain|list|cnf|decode|bench ... (each has its own --help)\n\n"
      "Learns the smallest logic program that explains the examples. TASK is a folder with bk.pl,\n"
      "exs.pl and bias.pl, as Popper reads them; or Aleph's STEM.b, or Metagol's FILE.pl.\n"
      "With --target it is a CSV, TSV or SQLite file, or a folder of tables, and the answer is a\n"
      "list of rules that predicts that column.",
      "  musper data/family                       learn a program\n"
      "  musper data/parcels.csv --target outcome learn rules from a table\n"
      "  musper data/trains --noisy --timeout 60  allow wrong labels, and stop after a minute\n"
      "  musper data/graph --json report.json     write a report for a script\n"
      "  musper explain data/family mine.pl       see why a program fails\n");
  add_search_flags(flags);
  auto tables = add_table_flags(flags);
  tables("model", value<std::string>("FILE"), "write the classifier, for musper predict");
  tables("sql", value<std::string>("FILE"), "write it as one SELECT");
  tables("html", value<std::string>("FILE"), "write it as a page");
  tables("save-task", value<std::string>("FOLDER"), "write the tables as Popper's files");
  flags.add_task_flags();
  auto output = flags.group("Output");
  output("json", value<std::string>("FILE"), "write a report");
  output("output", value<std::string>("FILE"), "write the program as a Prolog file");
  output("once", "in that file, have Prolog prove each part of a joined rule once");
  output("stats", "print counts and times");
  output("showcons", "show MUSPs as they are found");
  output("verbose,v", "show each better program; -vv each size; -vvv each MUSP");
  output("debug", "the same as -vvv");
  output("version", "print the version");
  auto sat = add_solver_flags(flags.group("SAT"));
  sat("proof", value<std::string>("FOLDER"), "write evidence of optimality, for musper-check");
  sat("trace", value<std::string>("FILE"), "write each step of the loop as a line of JSON");
  sat("trace-icnf", value<std::string>("FILE"), "record the incremental calls");
  sat("dump-wcnf", value<std::string>("FILE"), "write the combine problem");
  sat("wcnf-format", value<std::string>("NAME"), "of that file: classic (default) or 2022");
  add_idle_flags(flags);
  return flags;
}

OutputFiles open_outputs(const Flags& flags) {
  const TaskPaths task = flags.task_paths();
  std::vector<std::filesystem::path> inputs{task.background, task.examples, task.bias};
  if (task.is_aleph()) inputs.push_back(std::filesystem::path(task.examples).replace_extension(".n"));
  if (const auto given = flags.get<std::string>("given")) inputs.emplace_back(*given);
  return open_outputs(flags, inputs);
}

OutputFiles open_outputs(const Flags& flags, const std::vector<std::filesystem::path>& inputs) {
  const auto identity = [](const std::filesystem::path& path) {
    std::error_code ignored;
    return weakly_canonical(absolute(path, ignored), ignored);
  };
  std::vector<std::filesystem::path> taken;
  std::ranges::transform(inputs, std::back_inserter(taken), identity);
  OutputFiles files;
  for (const std::string flag :
       {"json", "output", "trace", "trace-icnf", "dump-wcnf", "model", "sql", "html"}) {
    const std::optional<std::string> path = flags.get<std::string>(flag);
    if (!path) continue;
    if (!path->starts_with("/dev/") && std::count(taken.begin(), taken.end(), identity(*path)) > 0) {
      throw InputError(*path, 0, fmt::format("--{} would overwrite a task file or another output", flag));
    }
    files.try_emplace(flag, *path);
    taken.push_back(identity(*path));
  }
  return files;
}

LearnOptions learn_options(const Flags& flags) {
  LearnOptions options;
  options.timeout_seconds = flags.number("timeout", options.timeout_seconds, 0);
  options.balanced = flags.has("balanced");
  options.weights = {flags.get<double>("literal-cost").value_or(1), flags.get<double>("fn-cost").value_or(1),
                     flags.get<double>("fp-cost").value_or(1)};
  options.noisy = flags.has("noisy") || options.balanced || flags.has("literal-cost") ||
                  flags.has("fn-cost") || flags.has("fp-cost");
  if (flags.has("rule-limit")) options.rule_limit = flags.whole_number("rule-limit", 1, 1);
  if (const auto file = flags.get<std::string>("start")) options.start = read_program(*file);
  if (const auto folder = flags.get<std::string>("proof")) options.proof = *folder;
  const std::string format = flags.get<std::string>("wcnf-format").value_or("classic");
  if (format != "classic" && format != "2022")
    throw InputError(fmt::format("--wcnf-format is classic or 2022, not '{}'", format));
  options.wcnf_format = format == "classic" ? WcnfFormat::classic : WcnfFormat::since_2022;
  options.join = flags.has("join");
  options.grow = flags.has("grow");
  options.anytime = !flags.has("no-anytime");
  options.all_optimal = flags.has("all-opt");
  options.functional_test = flags.has("functional-test");
  options.pruning = Pruning::parse(flags.get<std::string>("pruning").value_or("all"));
  options.threads = flags.has("threads") ? flags.whole_number("threads", 1, 1) : 0;
  const int seed = flags.whole_number("seed", 0, 0);
  options.seed = static_cast<uint32_t>(seed);
  options.memory_limit_bytes = flags.memory("memory-limit");
  options.solver = choose_solver(flags, seed);
  return options;
}

SolverFactory solver_for(Arguments arguments) {
  take_verbosity(arguments);
  Flags flags = learn_flags();
  flags.parse(arguments, 1);
  return choose_solver(flags, flags.whole_number("seed", 0, 0));
}

std::vector<std::string> idle_flags(const Flags& flags) {
  std::vector<std::string> given(idle_with_value.begin(), idle_with_value.end());
  given.insert(given.end(), idle_switches.begin(), idle_switches.end());
  std::erase_if(given, [&](const std::string& name) { return !flags.has(name); });
  return given;
}

int take_verbosity(Arguments& arguments) {
  int level = 0;
  std::erase_if(arguments, [&](const std::string& argument) {
    const bool letters =
        argument.starts_with("-v") && argument.find_first_not_of('v', 1) == std::string::npos;
    const int more = letters                   ? static_cast<int>(argument.size()) - 1
                     : argument == "--verbose" ? 1
                     : argument == "--debug"   ? 3
                                               : 0;
    level += more;
    return more > 0;
  });
  return level;
}

}  // namespace musper::cli
