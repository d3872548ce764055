#pragma once

#include "anytime/composition_search.hpp"
#include "anytime/screen.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

/// Composes a function of several cases, such as one that inserts 8 into short lists and 5 into long ones. No
/// proof rests on it.
///
/// Each stage is a CompositionSearch on the positives that the best rules of the stages before it miss. It
/// gets half as much work and memory as the last, and starts afresh when one of those rules changes.
class ComposedUnion {
 public:
  /// Gets a union that passes the screen, and the screen's positives that it covers.
  using Offer = std::function<void(Program, Bitset)>;

  ComposedUnion(const eval::Problem& problem, Screen& screen, std::stop_token stop, uint64_t& steps);

  /// Takes about so many steps on unions of fewer literals than `size`, or ends soon after an offer. Throws
  /// Cancelled.
  void run(uint64_t steps, int size, const Offer& offer);

 private:
  struct Stage {
    std::unique_ptr<CompositionSearch> search;
    /// The best rules of the stages before it.
    Program before;
    /// The most of the screen's positives that those have covered with a rule of its own.
    int covered = 0;
    /// Those of its earlier searches too.
    uint64_t steps = 0;
  };

  void open(size_t stage, Program before, const Bitset& covered);
  bool take(size_t stage, Rule rule, const Offer& offer);

  const eval::Problem& problem_;
  Screen& screen_;
  std::stop_token stop_;
  uint64_t& steps_;
  std::array<Stage, tuning::composed_rules> stages_;
};

}  // namespace musper::anytime
