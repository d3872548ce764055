#include "bench/summary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace musper::bench {

std::optional<Estimate> estimate(const std::vector<double>& values) {
  if (values.empty()) return std::nullopt;
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  if (values.size() == 1) return Estimate{mean, std::nullopt};
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return Estimate{mean, std::sqrt(squares / (count - 1) / count)};
}

Summary::Summary(const Records& records) {
  const bool several = std::any_of(records.begin(), records.end(),
                                   [&](const Record& r) { return r.suite != records[0].suite; });
  for (const Record& record : records) {
    const std::string prefix = several ? record.suite + "/" : "";
    const std::string task = prefix + record.task;
    if (std::count(learners_.begin(), learners_.end(), record.learner) == 0)
      learners_.push_back(record.learner);
    if (std::count(tasks_.begin(), tasks_.end(), task) == 0) {
      tasks_.push_back(task);
      domains_[prefix + record.task.substr(0, record.task.find_first_of("-/0123456789", 1))].push_back(task);
    }
    runs_[{task, record.learner}].push_back(record);
  }
  std::sort(tasks_.begin(), tasks_.end());
}

const Records& Summary::runs(const std::string& task, const std::string& learner) const {
  const auto found = runs_.find({task, learner});
  return found == runs_.end() ? none_ : found->second;
}

std::optional<Estimate> Summary::of(const std::string& task, const std::string& learner,
                                    const Measure& measure) const {
  std::vector<double> values;
  for (const Record& record : runs(task, learner)) {
    if (const std::optional<double> value = measure(record)) values.push_back(*value);
  }
  return estimate(values);
}

// How soon a learner crashed says nothing of its speed.
std::optional<double> Summary::seconds(const std::string& task, const std::string& learner) const {
  const auto time = of(task, learner, [](const Record& r) {
    return r.status == "crashed" ? std::nullopt : r.measure("seconds");
  });
  return time ? std::optional(time->mean) : std::nullopt;
}

bool Summary::finished(const std::string& task, const std::string& learner) const {
  const Records& all = runs(task, learner);
  return !all.empty() &&
         std::all_of(all.begin(), all.end(), [](const Record& record) { return record.finished(); });
}

Summary::Measure measure_named(std::string name) {
  return [name = std::move(name)](const Record& record) { return record.measure(name); };
}

}  // namespace musper::bench
