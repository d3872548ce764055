#include "bench/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "bench/names.hpp"

namespace musper::bench {
namespace {

using Cells = std::vector<std::string>;

/// Below this, a time is mostly start-up.
constexpr double hard_seconds = 2;

struct Topic {
  std::string title;
  Summary::Measure measure;
  int decimals = 0;
  /// Cells say if a run did not finish.
  bool marks_status = false;
};

std::string row(Cells cells) {
  for (std::string& cell : cells) cell = markdown_text(cell);
  return fmt::format("| {} |\n", fmt::join(cells, " | "));
}

std::string header(const std::string& first, Cells others) {
  const Cells rules(others.size(), "---:");
  others.insert(others.begin(), first);
  return row(others) + fmt::format("| --- | {} |\n", fmt::join(rules, " | "));
}

std::string cell(const std::optional<Estimate>& value, int decimals) {
  if (!value) return "";
  return fmt::format("{:.{}f}", value->mean, decimals) +
         (value->error ? fmt::format(" ± {:.{}f}", *value->error, decimals) : "");
}

std::string status_mark(const Records& runs) {
  const auto odd = std::find_if(runs.begin(), runs.end(), [](const Record& run) {
    return !run.finished() && run.status != "recorded";
  });
  return odd == runs.end() ? "" : " (" + odd->status + ")";
}

std::string tables(const Summary& summary, const Topic& topic) {
  Cells learners = summary.learners();
  std::erase_if(learners, [&](const std::string& learner) {
    return std::none_of(summary.tasks().begin(), summary.tasks().end(), [&](const std::string& task) {
      return summary.of(task, learner, topic.measure).has_value();
    });
  });
  if (learners.empty()) return "";
  std::string text = fmt::format("\n## {}\n\n{}", topic.title, header("domain", learners));
  for (const auto& [domain, tasks] : summary.domains()) {
    Cells cells{domain};
    for (const std::string& learner : learners) {
      std::vector<double> means;
      for (const std::string& task : tasks) {
        if (const auto value = summary.of(task, learner, topic.measure)) means.push_back(value->mean);
      }
      cells.push_back(cell(estimate(means), topic.decimals));
    }
    text += row(cells);
  }
  text += "\n" + header("task", learners);
  for (const std::string& task : summary.tasks()) {
    Cells cells{task};
    for (const std::string& learner : learners) {
      cells.push_back(cell(summary.of(task, learner, topic.measure), topic.decimals) +
                      (topic.marks_status ? status_mark(summary.runs(task, learner)) : ""));
    }
    text += row(cells);
  }
  return text;
}

Summary::Measure percent(const std::string& name) {
  return [name](const Record& record) {
    return record.measure(name) ? std::optional(100 * *record.measure(name)) : std::nullopt;
  };
}

std::optional<double> musp_share(const Record& record) {
  double all = 0;
  for (const auto& [name, value] : record.measures) all += name.ends_with("_seconds") ? value : 0;
  return all > 0 ? std::optional(100 * record.measure("musp_seconds").value_or(0) / all) : std::nullopt;
}

std::string speed_up(const Summary& summary, const std::string& other, double least_seconds) {
  std::vector<double> logarithms;
  for (const std::string& task : summary.tasks()) {
    const std::optional<double> own = summary.seconds(task, summary.learners()[0]);
    const std::optional<double> theirs = summary.seconds(task, other);
    if (own && theirs && *theirs >= least_seconds) logarithms.push_back(std::log(*theirs / *own));
  }
  if (logarithms.empty() || other == summary.learners()[0]) return "";
  return fmt::format("{:.1f}x on {}", std::exp(estimate(logarithms)->mean), logarithms.size());
}

}  // namespace

std::string overview(const Summary& summary) {
  if (summary.learners().empty()) return "No results.\n";
  const std::string& first = summary.learners()[0];
  std::string text = header("learner", {"times", "finished", "speed-up of " + first,
                                        fmt::format("where it takes {} s or more", hard_seconds)});
  for (const std::string& learner : summary.learners()) {
    const auto count = [&](auto test) {
      return std::count_if(summary.tasks().begin(), summary.tasks().end(), test);
    };
    const auto finished = count([&](const std::string& task) { return summary.finished(task, learner); });
    const auto tried = count([&](const std::string& task) { return !summary.runs(task, learner).empty(); });
    const bool recorded = learner == "baseline";
    text += row({learner, recorded ? "recorded" : "measured",
                 recorded ? "" : fmt::format("{} of {}", finished, tried), speed_up(summary, learner, 0),
                 speed_up(summary, learner, hard_seconds)});
  }
  return text;
}

std::string markdown_report(const Summary& summary) {
  std::string text = fmt::format(
      "# Benchmark results\n\n{}\nSpeed-ups are geometric means of wall time, a timeout counting as its "
      "limit. A task's cell is the mean\n"
      "and standard error over its trials, and a domain's over its tasks.\n\n![Cactus plot](cactus.svg)\n{}",
      overview(summary), summary.learners().size() > 1 ? "![Scatter plot](scatter.svg)\n" : "");
  for (const Topic& topic : {Topic{"Time (s)", measure_named("seconds"), 3, true},
                             {"Size", measure_named("size"), 1},
                             {"Training accuracy (%)", percent("train_accuracy"), 1},
                             {"Held-out accuracy (%)", percent("test_accuracy"), 1},
                             {"Programs considered", measure_named("programs_tested")},
                             {"SAT calls", measure_named("sat_calls")},
                             {"MUSPs", measure_named("musps")},
                             {"MUSP overhead (% of the work)", musp_share, 1},
                             {"Peak memory (MB)", measure_named("peak_mb")}}) {
    text += tables(summary, topic);
  }
  return text;
}

}  // namespace musper::bench
