#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <regex>

#include "bench/names.hpp"
#include "bench/plots.hpp"
#include "bench/report.hpp"
#include "bench/results.hpp"
#include "bench/slurm.hpp"
#include "bench/trial.hpp"
#include "cli/learn_flags.hpp"
#include "io/interrupts.hpp"
#include "io/output_file.hpp"

namespace musper::cli {
namespace {

namespace fs = std::filesystem;
using bench::Records;
using Trials = std::vector<bench::Trial>;

Flags bench_flags() {
  Flags flags(
      "Usage: musper bench FOLDER... [flags]\n       musper bench --merge [RESULTS...] [flags]\n\n"
      "Runs every task in the folders, each trial in a process of its own, and writes results.jsonl,\n"
      "results.csv, report.md and plots. Run it again to resume.",
      "  musper bench data --trials 3\n  musper bench data --peer 'python popper.py {task} --timeout "
      "{timeout} {noisy}'\n"
      "  musper bench data --compare-pruning\n  musper bench data --jobs parallel | parallel && musper bench "
      "--merge\n");
  auto sweep = flags.group("Sweep");
  sweep("out", value<std::string>("FOLDER"), "where the results go (default: results)");
  sweep("trials", value<int>("N"), "default 1; trial i runs with --seed i-1");
  sweep("timeout", value<double>("S"), "for each run (default 60)");
  sweep("memory-limit", value<std::string>("SIZE"), "for each run");
  sweep("only", value<std::string>("REGEX"), "just the tasks whose names match");
  sweep("skip", value<std::string>("REGEX"), "not these tasks");
  sweep("noisy-tasks", value<std::string>("REGEX"), "run these tasks with --noisy");
  auto learners = flags.group("Learners");
  learners("flags", value<std::string>("FLAGS"), "for every run of musper, as in --flags='--threads 1'");
  learners("variant", value<Arguments>("NAME=FLAGS"), "run musper with these flags; may be repeated");
  learners("compare-pruning", "the variants --pruning musp, bk and none");
  learners("peer", value<std::string>("COMMAND"), "another learner, which prints as Popper does");
  learners("baseline", value<std::string>("FILE"), "recorded times: earlier results, or a table");
  learners("baseline-column", value<std::string>("NAME"), "the table's column of times");
  auto cluster = flags.group("Many machines");
  cluster("jobs", value<std::string>("KIND"), "print the runs still to do, for parallel or slurm");
  cluster("job", value<int>("N"), "do just run N of the sweep");
  cluster("threads", value<int>("N"), "for each run, unless its flags say otherwise");
  cluster("merge", "run nothing: gather the results and report");
  return flags;
}

std::regex pattern(const Flags& flags, const std::string& name, const std::string& fallback) {
  try {
    return std::regex(flags.get<std::string>(name).value_or(fallback));
  } catch (const std::regex_error& error) {
    throw InputError(fmt::format("--{} is no regular expression: {}", name, error.what()));
  }
}

std::vector<bench::Learner> choose_learners(const Flags& flags) {
  Arguments variants = flags.get<Arguments>("variant").value_or(Arguments());
  if (flags.has("compare-pruning"))
    variants.insert(variants.end(), {"musp=--pruning musp", "bk=--pruning bk", "none=--pruning none"});
  if (variants.empty()) variants = {"musper="};
  std::vector<bench::Learner> learners;
  for (const std::string& variant : variants) {
    const std::string name = variant.substr(0, variant.find('='));
    const bool taken = std::any_of(learners.begin(), learners.end(),
                                   [&](const bench::Learner& other) { return other.name == name; });
    if (name.empty() || name == variant || taken || name == "peer" || name == "baseline") {
      throw InputError(fmt::format("--variant takes NAME=FLAGS with a name of its own, not '{}'", variant));
    }
    learners.push_back(
        {name, flags.get<std::string>("flags").value_or("") + " " + variant.substr(name.size() + 1), false});
    // A slip in the flags should stop the sweep, not crash each of its runs.
    Arguments words = po::split_unix(learners.back().arguments);
    take_verbosity(words);
    if (Flags checked = learn_flags(); checked.parse(words, 0)) learn_options(checked);
  }
  if (const auto peer = flags.get<std::string>("peer")) {
    if (peer->find("{task}") == std::string::npos) throw InputError("--peer needs {task} in its command");
    learners.push_back({"peer", *peer, true});
  }
  return learners;
}

/// Learners take turns on each task, so that a slow spell of the machine hits them alike.
Trials plan_trials(const Flags& flags) {
  constexpr double usual_timeout = 60;
  const bench::Limits limits{flags.number("timeout", usual_timeout, 0), flags.memory("memory-limit")};
  const std::vector<bench::Learner> learners = choose_learners(flags);
  const std::regex only = pattern(flags, "only", "");
  const std::regex skip = pattern(flags, "skip", "^$");
  const std::regex noisy = pattern(flags, "noisy-tasks", "^$");
  static_cast<void>(flags.operand(0, "the folder of tasks"));
  Trials trials;
  std::map<std::pair<std::string, std::string>, fs::path> seen;
  for (const std::string& operand : flags.operands()) {
    const fs::path suite = fs::weakly_canonical(fs::absolute(operand));
    const std::string suite_name =
        bench::printable((bench::is_task(suite) ? suite.parent_path() : suite).filename().string());
    for (const auto& [name, folder] : bench::find_tasks(suite)) {
      if (!std::regex_search(name, only) || std::regex_search(name, skip)) continue;
      if (!seen.emplace(std::pair(suite_name, name), folder).second)
        throw InputError(fmt::format("two tasks are named {}/{}", suite_name, name));
      const std::string fingerprint = bench::fingerprint(folder);
      const bool is_noisy = std::regex_search(name, noisy);
      for (int trial = 1; trial <= flags.whole_number("trials", 1, 1); ++trial) {
        for (const bench::Learner& learner : learners) {
          const std::string settings = fmt::format("{} s, {} bytes,{} {}", limits.seconds, limits.bytes,
                                                   is_noisy ? " noisy," : "", learner.arguments);
          trials.push_back({folder,
                            is_noisy,
                            learner,
                            limits,
                            {suite_name,
                             name,
                             bench::printable(learner.name),
                             trial,
                             bench::printable(settings),
                             "",
                             "",
                             {},
                             fingerprint},
                            flags.has("threads") ? flags.whole_number("threads", 1, 1) : 0});
        }
      }
    }
  }
  if (trials.empty()) throw InputError("--only and --skip leave no task");
  return trials;
}

Records records_of(const Trials& trials) {
  Records records;
  for (const bench::Trial& trial : trials) records.push_back(trial.record);
  return records;
}

/// The numbers of the trials that have no result yet.
std::vector<size_t> still_to_do(const Trials& trials, Records known) {
  const size_t done = known.size();
  bench::merge(known, records_of(trials));
  std::vector<size_t> numbers;
  for (size_t at = 0; at < trials.size() && done + numbers.size() < known.size(); ++at) {
    if (trials[at].record.key() == known[done + numbers.size()].key()) numbers.push_back(at);
  }
  return numbers;
}

void print_jobs(const std::string& kind, const Arguments& arguments, const std::vector<size_t>& numbers,
                bench::Limits limits) {
  std::string command = fmt::format("cd {} && {} bench", bench::shell_word(fs::current_path().string()),
                                    bench::shell_word(bench::own_program().string()));
  for (size_t at = 0; at < arguments.size(); ++at) {
    if (!arguments[at].starts_with("--jobs")) command += " " + bench::shell_word(arguments[at]);
    at += arguments[at] == "--jobs" ? 1 : 0;
  }
  if (kind == "parallel") {
    for (const size_t number : numbers) std::cout << command << " --job " << number << '\n';
  } else if (kind != "slurm") {
    throw InputError("--jobs takes parallel or slurm");
  } else if (!numbers.empty()) {
    std::cout << bench::slurm_script(command, numbers, limits);
  }
}

Records baseline_for(const Flags& flags, const Records& records) {
  const auto path = flags.get<std::string>("baseline");
  return path ? bench::read_baseline(*path, flags.get<std::string>("baseline-column"), records) : Records();
}

void write_reports(const Flags& flags, const fs::path& out, Records records) {
  bench::write_records(out / "results.jsonl", records);
  io::write_file(out / "results.csv", bench::csv(records));
  bench::merge(records, baseline_for(flags, records));
  const bench::Summary summary(records);
  io::write_file(out / "report.md", bench::markdown_report(summary));
  io::write_file(out / "cactus.svg", bench::cactus_plot(summary));
  if (summary.learners().size() > 1) io::write_file(out / "scatter.svg", bench::scatter_plot(summary));
  std::cout << bench::overview(summary) << "\nThe report is " << (out / "report.md").string() << '\n';
}

/// Each result is on disk as soon as it is known. Returns false if a signal ended the sweep.
bool run_trials(const Trials& trials, const std::vector<size_t>& numbers, const fs::path& out,
                const fs::path& file, Records& records) {
  const io::Interrupts interrupts(HUGE_VAL);
  bench::write_records(file, records);
  try {
    for (const size_t number : numbers) {
      const bench::Record& record =
          records.emplace_back(bench::run_trial(trials[number], out / "logs", interrupts.on_signal()));
      if (!(std::ofstream(file, std::ios::app) << bench::json_line(record) << std::flush))
        throw std::runtime_error(file.string() + ": cannot write this file");
      std::cerr << fmt::format("[{}/{}] {} {}: {} in {:.2f} s\n", number + 1, trials.size(), record.task,
                               record.learner, record.status, record.measures.at("seconds"));
    }
  } catch (const Cancelled&) {
    return false;
  }
  return true;
}

void make_folder(const fs::path& folder) {
  if (std::error_code error; !create_directories(folder, error) && error)
    throw InputError(folder.string(), 0, "cannot make this folder: " + error.message());
}

}  // namespace

int run_bench(const Arguments& arguments) {
  Flags flags = bench_flags();
  if (!flags.parse(arguments, SIZE_MAX)) return exit_status::ok;
  const fs::path out = flags.get<std::string>("out").value_or("results");
  const Trials trials = flags.has("merge") ? Trials() : plan_trials(flags);
  // Jobs run side by side, so they leave the shared files to the command that printed them.
  if (!flags.has("job") && is_directory(out)) {
    for (const std::string& task : bench::retire_outdated(out, records_of(trials)))
      std::cerr << "note: " << task
                << " was edited, so it runs again; its old results are in outdated.jsonl\n";
  }
  Records records = is_directory(out) ? bench::read_results(out) : Records();
  baseline_for(flags, {});
  if (flags.has("merge")) {
    for (const std::string& place : flags.operands()) bench::merge(records, bench::read_results(place));
    if (records.empty()) throw InputError(out.string(), 0, "there are no results to merge");
    make_folder(out);
    write_reports(flags, out, records);
    return exit_status::ok;
  }
  const std::vector<size_t> numbers = still_to_do(trials, records);
  if (const auto kind = flags.get<std::string>("jobs")) {
    print_jobs(*kind, arguments, numbers, trials[0].limits);
    return exit_status::ok;
  }
  make_folder(out / "logs");
  if (!flags.has("job")) {
    const bool whole = run_trials(trials, numbers, out, out / "results.jsonl", records);
    write_reports(flags, out, records);
    return whole ? exit_status::ok : exit_status::interrupted;
  }
  const auto job = static_cast<size_t>(flags.whole_number("job", 0, 0));
  if (job >= trials.size())
    throw InputError(fmt::format("--job must be below {}, the number of runs", trials.size()));
  if (std::count(numbers.begin(), numbers.end(), job) == 0) return exit_status::ok;
  make_folder(out / "jobs");
  // Another sweep into this folder may have had a job of this number.
  const fs::path file = out / "jobs" / fmt::format("{:06}.jsonl", job);
  Records own = exists(file) ? bench::read_records(file) : Records();
  return run_trials(trials, {job}, out, file, own) ? exit_status::ok : exit_status::interrupted;
}

}  // namespace musper::cli
