#include "io/solution_block.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

namespace musper::io {
namespace {

constexpr std::string_view opening = "********** SOLUTION **********";
constexpr std::string_view closing = "******************************";

std::string ratio(int part, int whole) {
  return whole == 0 ? "n/a" : fmt::format("{:.2f}", part / static_cast<double>(whole));
}

std::string_view without_time(std::string_view line) {
  const size_t start = std::min(line.find_first_not_of(' '), line.size());
  const size_t end = std::min(line.find_first_not_of("0123456789.:", start), line.size());
  if (end == start) return line;
  return line.substr(end).starts_with("s ")  ? line.substr(end + 2)
         : line.substr(end).starts_with(' ') ? line.substr(end + 1)
                                             : line;
}

std::optional<Score> read_score(std::string_view line) {
  Score score;
  const auto read = [&](std::string_view label, int& count) {
    const size_t at = line.find(label);
    return at != std::string_view::npos &&
           std::from_chars(line.data() + at + label.size(), line.data() + line.size(), count).ec ==
               std::errc();
  };
  const bool whole = read("TP:", score.tp) && read("FN:", score.fn) && read("TN:", score.tn) &&
                     read("FP:", score.fp) && read("Size:", score.size);
  return whole ? std::optional(score) : std::nullopt;
}

}  // namespace

std::string figure(std::optional<double> value, int decimals) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : "n/a";
}

std::string score_line(const Score& score, bool noisy) {
  return fmt::format("Precision:{} Recall:{} TP:{} FN:{} TN:{} FP:{} Size:{}{}",
                     ratio(score.tp, score.tp + score.fp), ratio(score.tp, score.tp + score.fn), score.tp,
                     score.fn, score.tn, score.fp, score.size,
                     noisy ? fmt::format(" MDL:{}", score.mdl()) : "");
}

std::string solution_block(const Rules& program, const Score& score, bool noisy) {
  if (program.empty()) return "NO SOLUTION\n";
  return fmt::format("{}\n{}\n{}\n{}\n", opening, score_line(score, noisy), fmt::join(program, "\n"),
                     closing);
}

std::string statistics_text(Status status, const Statistics& statistics) {
  const Seconds& seconds = statistics.seconds;
  return fmt::format("Status: {}\nNum. programs: {}\nMUSPs: {}\nSAT calls: {}\nCut off: {}\n",
                     to_string(status), statistics.programs_tested, statistics.musps, statistics.sat_calls,
                     statistics.cut_off) +
         fmt::format(
             "Load: {:.3f}s\nGenerate: {:.3f}s\nTest: {:.3f}s\nMUSP search: {:.3f}s\nConstrain: "
             "{:.3f}s\nCombine: {:.3f}s\n"
             "Total execution time: {:.3f}s\n",
             seconds.load, seconds.generate, seconds.test, seconds.musp, seconds.constrain, seconds.combine,
             seconds.total);
}

std::optional<Solution> read_solution(std::string_view output) {
  std::optional<Solution> last;
  bool inside = false;
  for (size_t lines = 1; !output.empty(); ++lines) {
    const size_t end = std::min(output.find('\n'), output.size());
    const std::string_view line = without_time(output.substr(0, end));
    output.remove_prefix(std::min(end + 1, output.size()));
    if (line.starts_with(opening) || line.starts_with("NO SOLUTION")) {
      last = Solution{std::string(lines, '\n'), std::nullopt};
      inside = line.starts_with(opening);
    } else if (line.starts_with(closing)) {
      inside = false;
    } else if (inside) {
      if (line.starts_with("Precision:")) last->score = read_score(line);
      last->program += fmt::format("{}\n", line.starts_with("Precision:") ? "" : line);
    }
  }
  return last;
}

}  // namespace musper::io
