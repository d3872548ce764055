#pragma once

#include "search/search.hpp"

namespace musper::search {

/// A search's best programs as they are printed: in an order in which Prolog can run them, with the counts
/// that Prolog then gives.
struct Answer {
  Outcome outcome;
  /// Besides the joined rules of `outcome.best`.
  Program program;
  std::vector<Program> ties;
  Score score;
};

/// Centres its thresholds, and puts it in order. If `stop` fires, it stays as far as it has come.
Answer answer_from(const eval::Problem& problem, Outcome outcome, const std::stop_token& stop);

/// The rules that come last may raise errors, and need no literal that only keeps errors away. So this adds
/// the rules that `raising` has, and then drops whatever Prolog does as well without. Throws Cancelled.
void mix_in(const eval::Problem& problem, const LearnOptions& options, const Program& raising,
            Answer& answer);

}  // namespace musper::search
