#pragma once

#include "eval/tester.hpp"

namespace musper::anytime {

/// What a beam search looks at, and how hard.
struct Focus {
  /// The numbers of some examples.
  std::vector<size_t> positives;
  std::vector<size_t> negatives;
  /// A rule must cover so many of those positives.
  int least_support = 1;
  /// Multiplies every width.
  size_t effort = 1;
  /// If set, the rules are base rules for this recursive one.
  const Rule* recursion = nullptr;
  /// Of a body, unless the space allows less.
  size_t longest = SIZE_MAX;
};

/// Grows bodies that do not split into parts, and gives the most telling ones of each length.
///
/// It goes from stem to stem, a literal at a time: `piece(A,B)`, then `piece(A,B),contact(B,C)`. One join
/// gives a stem's table, in which a second beam adds tests by bit operations. A stem is as good as its best
/// rule, so a literal that only brings a new variable is judged by what the tests on that variable then do.
/// Adds the work done to `steps`.
std::vector<Rule> grow_bodies(eval::Tester& tester, const Focus& focus, size_t most_of_each_length,
                              uint64_t& steps);

}  // namespace musper::anytime
