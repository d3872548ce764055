#include "bench/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/split.hpp>
#include <charconv>
#include <set>
#include <sstream>

#include "io/output_file.hpp"
#include "musper/task.hpp"

namespace musper::bench {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  return boost::split(cells, line, [](char c) { return c == '\t'; });
}

Records read_table(const Text& text, const std::optional<std::string>& column) {
  std::istringstream lines(text.content);
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> names = cells_of(line);
  const auto position = [&](const std::string& name) {
    return static_cast<size_t>(std::find(names.begin(), names.end(), name) - names.begin());
  };
  const size_t time = column ? position(*column) : std::min(position("seconds"), position("popper_best_s"));
  if (position("task") == names.size() || time == names.size()) {
    throw InputError(
        text.name, 1,
        fmt::format("expected tab-separated columns named task and {}", column.value_or("seconds")));
  }
  Records records;
  for (int number = 2; std::getline(lines, line); ++number) {
    std::vector<std::string> cells = cells_of(line);
    cells.resize(names.size());
    cells.emplace_back();
    if (cells[time].empty()) continue;
    double seconds = 0;
    const auto read = std::from_chars(cells[time].data(), cells[time].data() + cells[time].size(), seconds);
    if (*read.ptr != '\0' || !(seconds > 0))
      throw InputError(text.name, number, fmt::format("expected a time, but found '{}'", cells[time]));
    records.push_back({cells[position("suite")],
                       cells[position("task")],
                       "",
                       1,
                       "",
                       "recorded",
                       "",
                       {{"seconds", seconds}}});
  }
  return records;
}

bool is_outdated(const Record& record, const Record& now) {
  return !record.fingerprint.empty() && !now.fingerprint.empty() && record.fingerprint != now.fingerprint;
}

std::set<fs::path> job_files(const fs::path& folder) {
  std::set<fs::path> jobs;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / "jobs", absent)) {
    if (entry.path().extension() == ".jsonl") jobs.insert(entry.path());
  }
  return jobs;
}

}  // namespace

void merge(Records& records, const Records& more) {
  std::map<std::tuple<std::string, std::string, std::string, int>, size_t> positions;
  for (size_t at = 0; at < records.size(); ++at) positions.emplace(records[at].key(), at);
  for (const Record& record : more) {
    const auto [known, added] = positions.emplace(record.key(), records.size());
    if (added) records.push_back(record);
    const Record& earlier = records[known->second];
    if (earlier.settings != record.settings) {
      throw InputError(
          fmt::format("{} has a result of {} with other settings ({}, not {}); choose another --out",
                      record.task, record.learner, earlier.settings, record.settings));
    }
    if (is_outdated(earlier, record)) {
      throw InputError(fmt::format("{} has results of {} from two versions of its files; run the sweep again",
                                   record.task, record.learner));
    }
  }
}

void write_records(const fs::path& path, const Records& records) {
  std::string lines;
  for (const Record& record : records) lines += json_line(record);
  io::write_file(path, lines);
}

std::set<std::string> retire_outdated(const fs::path& folder, const Records& wanted) {
  std::map<std::pair<std::string, std::string>, const Record*> by_task;
  for (const Record& record : wanted) by_task[{record.suite, record.task}] = &record;
  std::set<fs::path> files = job_files(folder);
  if (exists(folder / "results.jsonl")) files.insert(folder / "results.jsonl");
  std::set<std::string> edited;
  for (const fs::path& file : files) {
    Records records = read_records(file);
    const size_t retired = std::erase_if(records, [&](const Record& record) {
      const auto now = by_task.find({record.suite, record.task});
      if (now == by_task.end() || !is_outdated(record, *now->second)) return false;
      edited.insert(record.task);
      if (!(std::ofstream(folder / "outdated.jsonl", std::ios::app) << json_line(record) << std::flush))
        throw InputError((folder / "outdated.jsonl").string(), 0, "cannot write this file");
      return true;
    });
    if (retired > 0) write_records(file, records);
  }
  return edited;
}

Records read_results(const fs::path& place) {
  if (!is_directory(place)) return read_records(place);
  Records records = exists(place / "results.jsonl") ? read_records(place / "results.jsonl") : Records();
  for (const fs::path& job : job_files(place)) merge(records, read_records(job));
  return records;
}

Records read_baseline(const fs::path& path, const std::optional<std::string>& column,
                      const Records& measured) {
  const bool is_results = is_directory(path) || read_text(path).content.starts_with('{');
  const Records recorded = is_results ? read_results(path) : read_table(read_text(path), column);
  std::set<std::pair<std::string, std::string>> tasks;
  for (const Record& record : measured) tasks.emplace(record.suite, record.task);
  Records baseline;
  for (const auto& task : tasks) {
    // The suite's name decides only between records of tasks that have one name.
    const bool in_suite = std::any_of(recorded.begin(), recorded.end(), [&](const Record& r) {
      return r.suite == task.first && r.task == task.second;
    });
    for (const Record& record : recorded) {
      if (record.task != task.second || (in_suite && record.suite != task.first) ||
          record.learner != recorded[0].learner)
        continue;
      baseline.push_back(record);
      baseline.back().suite = task.first;
      baseline.back().learner = "baseline";
    }
  }
  return baseline;
}

}  // namespace musper::bench
