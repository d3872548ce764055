#pragma once

#include <functional>

#include "bench/record.hpp"

namespace musper::bench {

/// A mean, with its standard error if there is more than one value.
struct Estimate {
  double mean = 0;
  /// The standard error of the mean; nothing for one value.
  std::optional<double> error;
};

std::optional<Estimate> estimate(const std::vector<double>& values);

/// Records arranged by task and learner.
class Summary {
 public:
  using Measure = std::function<std::optional<double>(const Record&)>;

  explicit Summary(const Records& records);

  /// In order of first appearance. Speed-ups are of the first over each other one.
  [[nodiscard]] const std::vector<std::string>& learners() const { return learners_; }
  /// With the suite's name in front if there are several.
  [[nodiscard]] const std::vector<std::string>& tasks() const { return tasks_; }
  /// The tasks by the start of their names, up to a digit or a dash.
  [[nodiscard]] const std::map<std::string, std::vector<std::string>>& domains() const { return domains_; }

  [[nodiscard]] const Records& runs(const std::string& task, const std::string& learner) const;
  /// Over the trials.
  [[nodiscard]] std::optional<Estimate> of(const std::string& task, const std::string& learner,
                                           const Measure& measure) const;
  [[nodiscard]] std::optional<double> seconds(const std::string& task, const std::string& learner) const;
  /// Every trial searched to the end.
  [[nodiscard]] bool finished(const std::string& task, const std::string& learner) const;

 private:
  std::vector<std::string> learners_;
  std::vector<std::string> tasks_;
  std::map<std::string, std::vector<std::string>> domains_;
  std::map<std::pair<std::string, std::string>, Records> runs_;
  Records none_;
};

Summary::Measure measure_named(std::string name);

}  // namespace musper::bench
