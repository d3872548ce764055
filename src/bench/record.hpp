#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace musper::bench {

/// The version of the stored results. Later versions may add members, but never change or drop one.
inline constexpr int results_format = 1;

/// One run of one learner on one task.
struct Record {
  std::string suite;
  std::string task;
  std::string learner;
  int trial = 1;
  /// The learner's flags or command, and the limits: what a resumed sweep must not change.
  std::string settings;
  /// One of musper's, or `finished`, `killed`, `crashed` or `recorded`.
  std::string status;
  std::string program;
  /// By the names in `measure_names`. What a learner does not report is absent.
  std::map<std::string, double> measures;
  /// A digest of the task's files as they were run; empty in results that have none.
  std::string fingerprint = {};

  [[nodiscard]] auto key() const { return std::tie(suite, task, learner, trial); }
  [[nodiscard]] bool finished() const {
    return status == "optimal" || status == "incomplete" || status == "unproved" || status == "finished";
  }
  [[nodiscard]] std::optional<double> measure(const std::string& name) const;
};

using Records = std::vector<Record>;

/// In the order of the CSV's columns.
std::vector<std::string> measure_names();

std::string json_line(const Record& record);
std::string csv(const Records& records);

/// Reads JSON lines. A last line that a crash cut short is left out. Throws InputError.
Records read_records(const std::filesystem::path& path);

/// Takes the numbers, the status and the program from one of musper's JSON reports. False if it is none.
bool read_report(const std::string& json, Record& record);

}  // namespace musper::bench
