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

/// Lower is better.
std::tuple<int64_t, int, int> cost_of(const Score& score, const combine::Objective& objective);

/// Searches, and orders what is found. If in every order an error in the background knowledge costs the best
/// program an example, this searches again among the rules that raise none. That second answer may not be the
/// best that Prolog can run, so unless it is as good as the first its status is `unproved`.
Answer find_answer(const eval::Problem& problem, const LearnOptions& options, Watchdog& watchdog,
                   const std::optional<Candidate>& known = {});

}  // namespace musper::search
