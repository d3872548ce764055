#pragma once

#include <optional>

#include "musper/result.hpp"

namespace musper::io {

/// With so many decimals, or "n/a".
std::string figure(std::optional<double> value, int decimals = 4);

/// Such as "Precision:1.00 Recall:1.00 TP:10 FN:0 TN:10 FP:0 Size:7".
std::string score_line(const Score& score, bool noisy);

/// Popper's SOLUTION block, or its NO SOLUTION line.
std::string solution_block(const Rules& program, const Score& score, bool noisy);

/// What --stats prints.
std::string statistics_text(Status status, const Statistics& statistics);

/// What a learner printed last.
struct Solution {
  /// Prolog text, with the rules on the lines where they stood; blank after NO SOLUTION.
  std::string program;
  std::optional<Score> score;
};

/// Reads the output of musper or Popper 4, or of Popper 5, whose lines start with a time such as "1.2s ".
/// Nothing if it holds neither a SOLUTION block nor NO SOLUTION.
std::optional<Solution> read_solution(std::string_view output);

}  // namespace musper::io
