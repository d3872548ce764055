#pragma once

#include <random>
#include <stop_token>

#include "combine/objective.hpp"

namespace musper::combine {

/// A good union of rules, found without proof: the anytime side of the combine stage. It adds, drops and
/// swaps single rules until none helps, then starts again from a random change to the best union.
class LocalSearch {
 public:
  LocalSearch(Candidate empty, Objective objective, int max_size, uint32_t seed)
      : empty_(std::move(empty)), objective_(objective), max_size_(max_size), random_(seed) {}

  /// Goes on from the best union of earlier calls.
  void improve(const std::vector<const Candidate*>& rules, int restarts, const std::stop_token& stop);
  [[nodiscard]] Candidate best() const;

 private:
  using Parts = std::vector<const Candidate*>;

  [[nodiscard]] Candidate unite(const Parts& parts, size_t except = SIZE_MAX) const;
  [[nodiscard]] int64_t value(int tp, int fp, int size) const;
  int64_t descend(Parts& parts, const Parts& rules, const std::stop_token& stop) const;

  Candidate empty_;
  Objective objective_;
  int max_size_;
  std::mt19937 random_;
  std::vector<Candidate> best_;
  int64_t best_value_ = 0;
};

}  // namespace musper::combine
