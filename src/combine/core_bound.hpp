#pragma once

#include <optional>
#include <stop_token>

#include "combine/objective.hpp"

namespace musper::combine {

/// Under noise: which rules could be in a union that beats the best program, or ties with it if ties are
/// wanted.
///
/// A core is a positive example and some negative ones. Every union misses the positive, or covers one of the
/// negatives, or holds a rule that does neither. So it pays for something, and the core's dual value is taken
/// out of the price of each of these things. No price goes below zero, so the dual values add up to a bound
/// on the cost of any union. With a given rule in it, a union costs that bound and the price of the rule's
/// literals and negatives, less the value of each core that has a share in these.
struct CoreBound {
  /// Only the `counted` positives cost anything to miss, which can only make a union cheaper.
  static CoreBound find(const std::vector<Candidate>& rules, const Objective& objective,
                        const Candidate& best, const Bitset& counted, const std::stop_token& stop);

  std::vector<const Candidate*> rules_left;
  /// No union is wanted.
  bool proved = false;
  /// The positives of the cores.
  Bitset support;
};

/// About half of the positives or fewer, on which alone no union of the rules beats `best`. A few more than
/// that takes are among them, so that a new rule seldom beats it on these by chance.
std::optional<Bitset> positives_for_proof(const std::vector<Candidate>& rules, const Objective& objective,
                                          const Candidate& best, const std::stop_token& stop);

}  // namespace musper::combine
