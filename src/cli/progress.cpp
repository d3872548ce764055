#include "cli/progress.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>
#include <utility>

#include "io/solution_block.hpp"

namespace musper::cli {
namespace {

/// A line that reaches the last column wraps, and could then not be redrawn.
size_t usable_columns() {
  constexpr size_t usual = 80;
  winsize window{};
  return (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : usual) - 1;
}

}  // namespace

void ProgressDisplay::erase() {
  if (std::exchange(drawn_, false)) std::cerr << "\r\033[K";
}

void ProgressDisplay::show(const Progress& progress) {
  constexpr double redraw_seconds = 0.1;
  if (verbosity_ >= 2 && progress.size != last_.size) {
    erase();
    std::cerr << fmt::format("{:.2f}s size {}, {} programs tested\n", watch_.seconds(), progress.size,
                             progress.programs_tested);
  }
  if (verbosity_ >= 1 && progress.program != last_.program && !progress.program.empty()) {
    erase();
    std::cerr << fmt::format("{:.2f}s new best: {}\n  {}\n", watch_.seconds(),
                             io::score_line(progress.score, noisy_), fmt::join(progress.program, "\n  "));
  }
  last_ = progress;
  if (!live_ || watch_.seconds() < drawn_at_ + redraw_seconds) return;
  const Score& score = progress.score;
  const std::string best = progress.program.empty()
                               ? "none"
                               : fmt::format("size {}, FN {}, FP {}", score.size, score.fn, score.fp);
  const std::string line = fmt::format("{:.1f}s  size {}  tested {}  best: {}  bound {:g}", watch_.seconds(),
                                       progress.size, progress.programs_tested, best, progress.lower_bound);
  std::cerr << "\r\033[K" + line.substr(0, usable_columns());
  drawn_at_ = watch_.seconds();
  drawn_ = true;
}

void ProgressDisplay::show(const Musp& musp) {
  erase();
  std::cerr << fmt::format("MUSP {}\n", fmt::join(musp.rules, " "));
}

}  // namespace musper::cli
