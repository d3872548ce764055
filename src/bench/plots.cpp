#include "bench/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bench/names.hpp"

namespace musper::bench {
namespace {

constexpr double left = 64;
constexpr double top = 24;
constexpr double side = 400;

/// The Okabe-Ito palette, which stays distinct under colour blindness.
std::string_view colour(size_t series) {
  constexpr std::array<std::string_view, 7> palette = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                       "#E69F00", "#56B4E9", "#000000"};
  return palette[series % palette.size()];
}

/// Maps values to the unit interval.
struct Axis {
  std::string title;
  bool logarithmic = false;
  std::vector<double> ticks;

  [[nodiscard]] double operator()(double value) const {
    return logarithmic ? std::log(value / ticks.front()) / std::log(ticks.back() / ticks.front())
                       : value / ticks.back();
  }
};

Axis time_axis(const Summary& summary, std::string title) {
  int lowest = -1;
  int highest = 0;
  for (const std::string& learner : summary.learners()) {
    for (const std::string& task : summary.tasks()) {
      const double power = std::log10(std::clamp(summary.seconds(task, learner).value_or(1), 1e-6, 1e9));
      lowest = std::min(lowest, static_cast<int>(std::floor(power)));
      highest = std::max(highest, static_cast<int>(std::ceil(power)));
    }
  }
  Axis axis{std::move(title), true, {}};
  for (int power = lowest; power <= highest; ++power) axis.ticks.push_back(std::pow(10, power));
  return axis;
}

class Canvas {
 public:
  Canvas(Axis horizontal, Axis vertical)
      : horizontal_(std::move(horizontal)), vertical_(std::move(vertical)) {
    for (const double tick : horizontal_.ticks) {
      line({{tick, vertical_.ticks.front()}, {tick, vertical_.ticks.back()}}, "#e4e4e4");
      label(x(tick), top + side + 18, "middle", fmt::format("{:g}", tick));
    }
    for (const double tick : vertical_.ticks) {
      line({{horizontal_.ticks.front(), tick}, {horizontal_.ticks.back(), tick}}, "#e4e4e4");
      label(left - 6, y(tick) + 4, "end", fmt::format("{:g}", tick));
    }
    label(left + side / 2, top + side + 40, "middle", horizontal_.title);
    body_ +=
        fmt::format("<text transform=\"translate(16 {}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
                    top + side / 2, xml_text(vertical_.title));
  }

  void line(const std::vector<std::pair<double, double>>& points, std::string_view stroke) {
    std::string path;
    for (const auto& [across, up] : points) path += fmt::format("{:.1f},{:.1f} ", x(across), y(up));
    body_ += fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\"/>\n", path, stroke);
  }
  void dot(double across, double up, size_t series, const std::string& title) {
    body_ +=
        fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3\" fill=\"{}\"><title>{}</title></circle>\n",
                    x(across), y(up), colour(series), xml_text(title));
  }
  void note(double across, double up, const std::string& text) {
    label(x(across) + 4, y(up) + 4, "start", text);
  }
  void legend(size_t series, const std::string& name) {
    const double height = top + side - 20 * static_cast<double>(legends_++);
    body_ += fmt::format("<circle cx=\"{}\" cy=\"{}\" r=\"4\" fill=\"{}\"/>\n", left + side + 50, height - 4,
                         colour(series));
    label(left + side + 60, height, "start", name);
  }

  [[nodiscard]] std::string svg() const {
    return "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"660\" height=\"480\" "
           "font-family=\"sans-serif\" font-size=\"12\">\n"
           "<rect width=\"660\" height=\"480\" fill=\"white\"/>\n" +
           body_ + "</svg>\n";
  }

 private:
  [[nodiscard]] double x(double value) const { return left + side * horizontal_(value); }
  [[nodiscard]] double y(double value) const { return top + side * (1 - vertical_(value)); }
  void label(double across, double down, std::string_view anchor, const std::string& text) {
    body_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", across, down,
                         anchor, xml_text(text));
  }

  Axis horizontal_;
  Axis vertical_;
  std::string body_;
  int legends_ = 0;
};

}  // namespace

std::string cactus_plot(const Summary& summary) {
  const size_t step = summary.tasks().size() > 10 ? 5 * (1 + summary.tasks().size() / 55) : 1;
  Axis count{"tasks finished (recorded times include timeouts)", false, {0}};
  if (std::count(summary.learners().begin(), summary.learners().end(), "baseline") == 0)
    count.title = "tasks finished";
  for (size_t tick = step; tick == step || tick < summary.tasks().size() + step; tick += step)
    count.ticks.push_back(static_cast<double>(tick));
  Canvas canvas(count, time_axis(summary, "seconds for each task"));
  for (size_t series = 0; series < summary.learners().size(); ++series) {
    const std::string& learner = summary.learners()[series];
    std::multimap<double, std::string> times;
    for (const std::string& task : summary.tasks()) {
      const std::optional<double> seconds = summary.seconds(task, learner);
      if (seconds && (summary.finished(task, learner) || summary.runs(task, learner)[0].status == "recorded"))
        times.emplace(*seconds, task);
    }
    std::vector<std::pair<double, double>> points;
    for (const auto& [seconds, task] : times) {
      points.emplace_back(static_cast<double>(points.size() + 1), seconds);
      canvas.dot(points.back().first, seconds, series, task);
    }
    canvas.line(points, colour(series));
    canvas.legend(series, learner);
  }
  return canvas.svg();
}

std::string scatter_plot(const Summary& summary) {
  const std::vector<std::string>& learners = summary.learners();
  const Axis axis =
      time_axis(summary, learners.size() == 2 ? learners[1] + " (seconds)" : "the other learner (seconds)");
  Canvas canvas(axis, time_axis(summary, learners[0] + " (seconds)"));
  for (const double factor : {1.0, 10.0, 100.0}) {
    if (axis.ticks.front() * factor >= axis.ticks.back()) break;
    canvas.line(
        {{axis.ticks.front() * factor, axis.ticks.front()}, {axis.ticks.back(), axis.ticks.back() / factor}},
        "#888888");
    canvas.note(axis.ticks.back(), axis.ticks.back() / factor, fmt::format("{}x", factor));
  }
  for (size_t series = 1; series < learners.size(); ++series) {
    for (const std::string& task : summary.tasks()) {
      const std::optional<double> own = summary.seconds(task, learners[0]);
      const std::optional<double> theirs = summary.seconds(task, learners[series]);
      if (own && theirs) canvas.dot(*theirs, *own, series, task);
    }
    canvas.legend(series, learners[series]);
  }
  return canvas.svg();
}

}  // namespace musper::bench
