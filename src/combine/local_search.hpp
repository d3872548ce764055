#pragma once

#include <array>
#include <random>
#include <stop_token>

#include "combine/objective.hpp"

namespace musper::combine {

/// A good union of rules, found without proof: the anytime side of the combine stage. It adds, drops and
/// swaps single rules until none helps, then starts again from a random change to that union. A climb that
/// has long gained nothing starts from scratch, since a better union may share few rules with it.
class LocalSearch {
 public:
  LocalSearch(Candidate empty, Objective objective, int max_size, uint32_t seed);

  /// Goes on from earlier calls, with so many restarts for each climb.
  void improve(const std::vector<const Candidate*>& rules, int restarts, const std::stop_token& stop);
  /// The next call goes on from these rules, if their union is the best so far.
  void propose(const std::vector<const Candidate*>& rules);
  [[nodiscard]] Candidate best() const;

 private:
  using Parts = std::vector<const Candidate*>;

  /// Its rules are copies, since the pool changes between calls.
  struct Union {
    std::vector<Candidate> rules;
    int64_t value = 0;
  };
  struct Climb {
    std::mt19937 random;
    Union current;
    Union best;
    /// The restarts since `current` last gained.
    int fruitless = 0;
  };

  /// A union's examples, kept so that those of the union without any one rule are quick to find.
  class Tally;

  [[nodiscard]] int64_t value(int tp, int fp, int size) const;
  [[nodiscard]] Union descend(Parts parts, const Parts& rules, const std::stop_token& stop) const;
  void restart(Climb& climb, const Parts& rules, const std::stop_token& stop) const;

  Candidate empty_;
  Objective objective_;
  int max_size_;
  /// They run in parallel. Their number is fixed, so that the result is the same with any number of threads.
  std::array<Climb, 2> climbs_;
  Union best_;
};

}  // namespace musper::combine
