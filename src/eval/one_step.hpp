#pragma once

#include <map>
#include <optional>

#include "eval/join.hpp"
#include "eval/problem.hpp"

namespace musper::eval {

/// One thread's way to judge a rule of a complete and consistent program without the other rules. Such a
/// program entails the positives, and in a closed world nothing else, so they can answer the rule's calls of
/// targets.
class OneStep {
 public:
  OneStep(const Problem& problem, const Planner& planner, Join& join)
      : problem_(problem), planner_(planner), join_(join) {}

  /// Whether a rule for a target is seen to derive a negative from the positives.
  bool leads_to_a_negative(const Rule& rule);
  /// Of the positives with these numbers, the places of those whose proofs cannot end with the rule, nor with
  /// one that contains it. Calls that the positives cannot answer are taken to succeed.
  Bitset cannot_conclude(const Rule& rule, std::span<const size_t> positives);
  bool is_closed_world();

 private:
  Steps steps_on_positives(const Rule& rule);

  const Problem& problem_;
  const Planner& planner_;
  Join& join_;
  std::map<std::pair<PredicateId, ArgSet>, Index> indexed_positives_;
  std::optional<bool> closed_world_;
};

}  // namespace musper::eval
