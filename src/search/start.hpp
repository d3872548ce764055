#pragma once

#include <optional>
#include <vector>

#include "combine/candidate.hpp"
#include "eval/tester.hpp"
#include "musper/options.hpp"

namespace musper::search {

/// A program's disjuncts, whose examples add up: its joined rules, and its other rules one by one, or all
/// together if they call each other. They are not yet tested.
std::vector<combine::Candidate> disjuncts_of(const Space& space, const Program& program,
                                             const std::vector<JoinedRule>& joined);

/// With its examples. Nothing if it entails more than `tolerance` negatives, or the search would reject it
/// for another reason. Throws Cancelled.
std::optional<combine::Candidate> tested_disjunct(eval::Tester& tester, const combine::Candidate& disjunct,
                                                  int tolerance, bool functional_test);

/// A program of the space that a search begins with.
struct Start {
  /// Tests it, and leaves out the disjuncts that the search would reject. Throws Cancelled.
  Start(const eval::Problem& problem, const LearnOptions& options, const Program& program,
        const std::vector<JoinedRule>& joined);

  std::vector<combine::Candidate> disjuncts;
  combine::Candidate whole;
  /// The rules that were left out.
  int rejected = 0;
};

}  // namespace musper::search
