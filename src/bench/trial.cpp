#include "bench/trial.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/crc.hpp>
#include <fstream>
#include <set>

#include "bench/names.hpp"
#include "io/output_file.hpp"
#include "io/solution_block.hpp"
#include "logic/machine_limits.hpp"
#include "musper/task.hpp"

namespace musper::bench {
namespace {

namespace fs = std::filesystem;

std::string contents(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Reads a file that a child wrote for this purpose, and removes it.
std::string take(const fs::path& path) {
  std::string text = contents(path);
  fs::remove(path);
  return text;
}

std::optional<double> accuracy(const Record& record) {
  const auto count = [&](const char* name) { return record.measure(name).value_or(0); };
  const double all = count("tp") + count("fn") + count("tn") + count("fp");
  return all > 0 ? std::optional((count("tp") + count("tn")) / all) : std::nullopt;
}

class TrialRun {
 public:
  TrialRun(const Trial& trial, const fs::path& logs, const std::stop_token& stop)
      : trial_(trial), record_(trial.record), stop_(stop), task_(shell_word(trial.folder.string())) {
    const std::string name =
        fmt::format("{}.{}.{}.{}", record_.suite, record_.task, record_.learner, record_.trial);
    stem_ = (logs / boost::replace_all_copy(name, "/", "%")).string();
  }

  Record run() {
    constexpr double grace_seconds = 5;
    // The stack of each thread counts in full, however little of it is used.
    constexpr uint64_t per_thread = uint64_t{16} << 20U;
    const uint64_t headroom = (uint64_t{256} << 20U) + per_thread * static_cast<uint64_t>(available_cores());
    // The learner is told its limits, and stopped from outside only well past them.
    const Limits outer{trial_.limits.seconds + grace_seconds,
                       trial_.limits.bytes == 0 ? 0 : trial_.limits.bytes + headroom};
    const Exit exit =
        run_command(trial_.learner.peer ? peer_command() : own_command(), stem_ + ".log", outer, stop_);
    record_.measures = {{"seconds", exit.seconds}, {"peak_mb", exit.peak_mb}};
    const bool answered = trial_.learner.peer ? read_peer(contents(stem_ + ".log"))
                                              : read_report(take(stem_ + ".json"), record_);
    if (exit.killed || !exit.clean || !answered) record_.status = exit.killed ? "killed" : "crashed";
    if (!answered) return record_;
    if (const auto trained = accuracy(record_)) record_.measures["train_accuracy"] = *trained;
    if (!exists(TaskPaths::held_out(trial_.folder).examples)) return record_;
    if (const auto held_out = accuracy(score("--held-out"))) record_.measures["test_accuracy"] = *held_out;
    return record_;
  }

 private:
  [[nodiscard]] std::string own_command() const {
    const std::string memory =
        trial_.limits.bytes == 0 ? "" : fmt::format(" --memory-limit {}K", 1 + trial_.limits.bytes / 1024);
    return fmt::format("exec {} {} --timeout {} --seed {} --json {}{}{}{} {}",
                       shell_word(own_program().string()), task_, trial_.limits.seconds, record_.trial - 1,
                       shell_word(stem_ + ".json"), memory, trial_.noisy ? " --noisy" : "",
                       trial_.threads == 0 ? "" : fmt::format(" --threads {}", trial_.threads),
                       trial_.learner.arguments);
  }

  [[nodiscard]] std::string peer_command() const {
    std::string command = trial_.learner.arguments;
    boost::replace_all(command, "{timeout}", fmt::format("{}", trial_.limits.seconds));
    boost::replace_all(command, "{noisy}", trial_.noisy ? "--noisy" : "");
    for (const char* placeholder : {"\"{task}\"", "'{task}'"})
      boost::replace_all(command, placeholder, "{task}");
    return boost::replace_all_copy(command, "{task}", task_);
  }

  /// The counts are measured here, and the peer's own stand only if its program cannot be read.
  bool read_peer(const std::string& output) {
    const std::optional<io::Solution> solution = io::read_solution(output);
    if (!solution) return false;
    record_.status = output.find("TIMEOUT OF") == std::string::npos ? "finished" : "timeout";
    record_.program = solution->program.substr(
        std::min(solution->program.size(), solution->program.find_first_not_of('\n')));
    constexpr std::string_view label = "Num. programs:";
    if (const size_t at = output.rfind(label); at != std::string::npos)
      record_.measures["programs_tested"] = std::strtod(&output[at + label.size()], nullptr);
    record_.measures.merge(score("").measures);
    if (const std::optional<Score> claim = solution->score) {
      record_.measures.insert({{"size", claim->size},
                               {"tp", claim->tp},
                               {"fn", claim->fn},
                               {"tn", claim->tn},
                               {"fp", claim->fp}});
    }
    return true;
  }

  /// In a process of its own, so that this one stays small: a child's peak memory counts its parent's.
  Record score(std::string_view flags) {
    constexpr double least_seconds = 60;
    io::write_file(stem_ + ".pl", record_.program);
    const std::string command =
        fmt::format("exec {} test {} {} --json {} {}", shell_word(own_program().string()), task_,
                    shell_word(stem_ + ".pl"), shell_word(stem_ + ".json"), flags) +
        (trial_.learner.arguments.find("--swipl") == std::string::npos ? "" : " --swipl");
    if (run_command(command, stem_ + ".score.log", {std::max(least_seconds, trial_.limits.seconds), 0}, stop_)
            .clean)
      fs::remove(stem_ + ".score.log");
    Record scored;
    read_report(take(stem_ + ".json"), scored);
    fs::remove(stem_ + ".pl");
    return scored;
  }

  const Trial& trial_;
  Record record_;
  const std::stop_token& stop_;
  std::string task_;
  std::string stem_;
};

void collect_tasks(const fs::path& folder, const std::string& name, int depth_left,
                   std::map<std::string, fs::path>& tasks) {
  std::error_code ignored;
  if (is_task(folder)) {
    tasks.emplace(name.empty() ? printable(folder.filename().string()) : name, folder);
    return;
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string own = printable(entry.path().filename().string());
    if (entry.is_directory(ignored) ? depth_left > 0 : is_task(entry.path()))
      collect_tasks(entry.path(), name.empty() ? own : fmt::format("{}/{}", name, own), depth_left - 1,
                    tasks);
  }
}

}  // namespace

fs::path own_program() { return fs::read_symlink("/proc/self/exe"); }

bool is_task(const fs::path& path) {
  const TaskPaths paths = TaskPaths::in(path);
  std::error_code ignored;
  if (paths.is_metagol()) {
    // Line by line, so that this process stays small.
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
      if (line.starts_with("metarule(")) return true;
    }
    return false;
  }
  return exists(paths.bias, ignored) && (!paths.is_aleph() || exists(paths.examples, ignored));
}

std::map<std::string, fs::path> find_tasks(const fs::path& suite) {
  constexpr int deepest = 4;
  std::map<std::string, fs::path> tasks;
  collect_tasks(suite, "", deepest, tasks);
  if (tasks.empty())
    throw InputError(
        suite.string(), 0,
        "no task here: expected a folder with bias.pl, Aleph's STEM.b and STEM.f, or folders of them");
  return tasks;
}

std::string fingerprint(const fs::path& task) {
  std::set<fs::path> files;
  std::error_code ignored;
  const bool aleph = TaskPaths::in(task).is_aleph();
  for (const fs::directory_entry& entry :
       fs::recursive_directory_iterator(is_directory(task, ignored) ? task : task.parent_path(), ignored)) {
    const fs::path extension = entry.path().extension();
    const bool is_alephs = aleph && entry.path().stem() == task.stem() &&
                           (extension == ".b" || extension == ".f" || extension == ".n");
    if ((extension == ".pl" || is_alephs) && entry.is_regular_file(ignored)) files.insert(entry.path());
  }
  // Piece by piece, so that this process stays small: a child's peak memory counts its parent's.
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, UINT64_MAX, UINT64_MAX, true, true> digest;
  for (const fs::path& path : files) {
    const std::string name = path.lexically_relative(task).string();
    digest.process_bytes(name.c_str(), name.size() + 1);
    std::ifstream file(path, std::ios::binary);
    for (std::array<char, 65536> piece{}; file.read(piece.data(), piece.size()).gcount() > 0;)
      digest.process_bytes(piece.data(), static_cast<size_t>(file.gcount()));
  }
  return fmt::format("{:016x}", digest.checksum());
}

Record run_trial(const Trial& trial, const fs::path& logs, const std::stop_token& stop) {
  return TrialRun(trial, logs, stop).run();
}

}  // namespace musper::bench
