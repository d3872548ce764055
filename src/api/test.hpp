#pragma once

#include "musper/stages.hpp"

namespace musper {

inline Score operator+(const Score& a, const Score& b) {
  return {a.size + b.size, a.tp + b.tp, a.fn + b.fn, a.tn + b.tn, a.fp + b.fp};
}

struct Verdict {
  /// Nothing if an example stayed undecided.
  std::optional<Score> score;
  /// As in TestReport.
  std::vector<std::string> tabled;
};

/// Like test(), but gives up at the first example that stays undecided, and shares many examples out
/// among the threads of the current arena.
Verdict test_until_undecided(const Task& task, const Text& program, const std::stop_token& stop);

}  // namespace musper
