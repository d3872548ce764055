#include "cli/flags.hpp"

#include "logic/text.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <charconv>
#include <cmath>
#include <iostream>
#include <map>
#include "io/solution_block.hpp"

namespace musper::cli {
namespace {

constexpr unsigned help_width = 100;

/// As in Popper, the last of a repeated flag counts, so that a script can override its own defaults.
void keep_last_repeats(std::vector<po::option>& options) {
  std::map<std::string, int> left;
  for (const po::option& option : options) ++left[option.string_key];
  std::vector<po::option> kept;
  for (po::option& option : options) {
    const bool is_list =
        option.string_key.empty() || has_word("sat-option variant ignore read-as", option.string_key);
    if (--left[option.string_key] == 0 || is_list) kept.push_back(std::move(option));
  }
  options = std::move(kept);
}

}  // namespace

Flags::Flags(std::string usage, std::string examples)
    : usage_(std::move(usage)), examples_(std::move(examples)) {}

po::options_description_easy_init Flags::group(const std::string& title) {
  return groups_.emplace_back(title, help_width).add_options();
}

void Flags::add_task_flags() {
  auto add = group("Task");
  add("bk-file", value<std::string>("FILE"), "background knowledge, in place of TASK/bk.pl");
  add("ex-file", value<std::string>("FILE"), "examples, in place of TASK/exs.pl");
  add("bias-file", value<std::string>("FILE"), "bias, in place of TASK/bias.pl");
  add("goal", value<std::string>("NAME"), "the goal of a Metagol file that calls learn");
  add("given", value<std::string>("FILE"), "rules that every hypothesis holds; the rest is learned");
  add("max-vars", value<int>("N"), "variables in a rule");
  add("max-body", value<int>("N"), "literals in a body");
  add("max-rules", value<int>("N"), "rules in a recursive or inventing program");
  add("max-literals", value<int>("N"), "literals in the whole program");
  add("no-singletons", "forbid variables that occur only once");
  add("eval-timeout", value<double>("S"), "scales the step budget; 0.001 is the default");
  add("swipl", "run on the installed SWI-Prolog what musper lacks; the task can then do anything");
  add("quiet,q", "print no warnings, notes or progress");
}

bool Flags::parse(const Arguments& arguments, size_t most_operands) {
  group("Help")("help,h", "print this help");
  po::options_description all(help_width);
  for (const po::options_description& section : groups_) all.add(section);
  try {
    po::parsed_options parsed = po::command_line_parser(arguments).options(all).run();
    operands_ = po::collect_unrecognized(parsed.options, po::include_positional);
    keep_last_repeats(parsed.options);
    po::store(parsed, values_);
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  if (has("help")) {
    std::cout << usage_ << '\n' << all << "\nExamples:\n" << examples_;
    return false;
  }
  if (operands_.size() > most_operands)
    throw InputError(
        fmt::format("'{}' is one operand too many\n{}", operands_[most_operands], first_usage_line()));
  return true;
}

double Flags::number(const std::string& name, double fallback, double least, double most) const {
  const double given = get<double>(name).value_or(fallback);
  if (std::isnan(given) || given < least)
    throw InputError(fmt::format("--{} must be at least {}", name, least));
  return std::min(given, most);
}

int Flags::whole_number(const std::string& name, int fallback, int least) const {
  const int given = get<int>(name).value_or(fallback);
  if (given < least) throw InputError(fmt::format("--{} must be at least {}", name, least));
  return given;
}

uint64_t Flags::memory(const std::string& name) const {
  if (!has(name)) return 0;
  const std::string text = boost::to_upper_copy(*get<std::string>(name));
  double amount = 0;
  const std::string_view unit = std::from_chars(text.data(), text.data() + text.size(), amount).ptr;
  const size_t power = unit.empty() ? 1 : std::string_view("KMGT").find(unit[0]);
  const bool known = power != std::string_view::npos &&
                     (unit.size() <= 1 || unit.substr(1) == "B" || unit.substr(1) == "IB");
  if (!known || !(amount > 0))
    throw InputError(fmt::format("--{} takes megabytes, or a size such as 500M or 2G", name));
  return static_cast<uint64_t>(
      std::clamp(amount * std::pow(1024.0, static_cast<double>(power + 1)), 1.0, 1e18));
}

const std::string& Flags::operand(size_t position, std::string_view what) const {
  if (position >= operands_.size())
    throw InputError(fmt::format("{} is missing; see --help\n{}", what, first_usage_line()));
  return operands_[position];
}

TaskPaths Flags::task_paths(bool held_out) const {
  std::filesystem::path folder;
  std::error_code ignored;
  if (!operands_.empty() || !has("bk-file") || !has("ex-file") || !has("bias-file")) {
    folder = operand(0, "the task folder");
    if (!is_directory(folder, ignored) && TaskPaths::in(folder).bias != folder)
      throw InputError(folder.string(), 0,
                       "no such folder; a task is a folder with bk.pl, exs.pl and bias.pl, Aleph's STEM.b, "
                       "or FILE.pl for Aleph or Metagol");
  }
  TaskPaths paths = held_out ? TaskPaths::held_out(folder) : TaskPaths::in(folder);
  if (TaskPaths::in(folder).is_metagol() &&
      (held_out || has("bk-file") || has("ex-file") || has("bias-file")))
    throw InputError(
        "this task is one file, so it has no held-out examples and no other file can take its place");
  if (paths.is_aleph() && (has("bk-file") || has("bias-file")))
    throw InputError("--bk-file and --bias-file are not supported together with Aleph's files");
  if (paths.is_aleph()) folder = folder.parent_path();
  const auto replace = [&](std::filesystem::path& path, const std::string& flag) {
    if (!has(flag)) return;
    path = *get<std::string>(flag);
    if (!exists(path, ignored) && exists(folder / path, ignored)) path = folder / path;
  };
  replace(paths.background, "bk-file");
  replace(paths.examples, "ex-file");
  replace(paths.bias, "bias-file");
  return paths;
}

TaskOptions Flags::task_options() const {
  constexpr double usual_timeout = 0.001;
  return {get<int>("max-vars"),
          get<int>("max-body"),
          get<int>("max-rules"),
          get<int>("max-literals"),
          has("no-singletons"),
          number("eval-timeout", usual_timeout, 1e-9) / usual_timeout,
          has("swipl"),
          memory("memory-limit"),
          get<std::string>("goal").value_or(""),
          has("given") ? std::optional(read_program(*get<std::string>("given"))) : std::nullopt};
}

void Flags::print_warnings(const std::vector<std::string>& warnings) const {
  if (has("quiet")) return;
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
}

Task Flags::load_task(bool held_out, const std::stop_token& stop, bool keeps_copy) const {
  const TaskPaths paths = task_paths(held_out);
  TaskOptions options = task_options();
  options.keeps_copy = keeps_copy;
  Task task = Task::load(paths, options, stop);
  print_warnings(task.warnings());
  return task;
}

Text read_program(const std::string& name) {
  Text text = read_operand(name);
  if (std::optional<io::Solution> solution = io::read_solution(text.content))
    text.content = std::move(solution->program);
  return text;
}

Text read_operand(const std::string& name) {
  if (name != "-") return read_text(name);
  return {{std::istreambuf_iterator<char>(std::cin), {}}, "standard input"};
}

}  // namespace musper::cli
