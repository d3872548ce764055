#pragma once

#include "search/run.hpp"
#include "search/strategy.hpp"

namespace musper::search {

using combine::Candidate;

/// How a search ended, and the best that it found.
struct Outcome {
  Status status = Status::incomplete;
  /// The size that the search reached.
  int size = 0;
  Candidate best;
  std::vector<Program> ties;
  Statistics statistics;
  /// For each background predicate whose calls went wrong, one such call.
  std::map<PredicateId, prolog::Run> troubles;
  /// The problem trusts its cuts, and one has hidden an answer. So the search broke off, and has proved
  /// nothing.
  bool refuted_trust = false;
  /// Its status is `memory` because a family had more candidates than can be kept.
  bool dropped_candidates = false;
  /// Result::lower_bound for this problem, given rules included. Infinite if no program is complete.
  double lower_bound = 0;
  /// The problem's, and those that the observer has added.
  std::vector<ExcludedPattern> exclusions = {};
  /// Those have made it break off, and it has proved nothing.
  bool narrowed = false;
};

/// One search for the problem's best program, through all its phases. `known` is a program of the space to
/// start from, if there is one.
Outcome search(const eval::Problem& problem, const Strategy& strategy, const Run& run,
               const std::optional<Candidate>& known = {});

}  // namespace musper::search
