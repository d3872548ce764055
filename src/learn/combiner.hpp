#pragma once

#include <set>

#include "learn/local_search.hpp"
#include "learn/pool.hpp"
#include "learn/set_cover.hpp"
#include "musp/checker.hpp"
#include "musper/options.hpp"

namespace musper::learning {

/// The combine stage: it keeps the candidates, and the best program that can be built from them.
class Combiner {
 public:
  /// Past this many, further optimal programs are not listed.
  static constexpr size_t most_ties = 10'000;

  enum class Effort : uint8_t {
    /// Between rounds: little, and only if there is enough that is new.
    light,
    /// At the end of a size.
    thorough,
    /// The proof: no union of the rules beats `best()` afterwards.
    exact,
  };

  Combiner(musp::Checker& checker, const LearnOptions& options);

  /// Its program must be canonical.
  void add(Candidate candidate);
  /// Throws Cancelled, and keeps what it has found by then.
  void combine(Effort effort, const std::stop_token& stop);

  [[nodiscard]] const Candidate& best() const { return best_; }
  /// The other programs that are as good, if ties are wanted.
  [[nodiscard]] const std::set<Program>& ties() const { return ties_; }
  [[nodiscard]] const Pool& rules() const { return rules_; }
  /// Grows whenever the rules or the best program have changed enough to tighten the pruning.
  [[nodiscard]] uint64_t version() const { return version_; }

 private:
  void offer(const Candidate& candidate);
  void offer(const std::vector<Selection>& selections);
  void combine_rules(Effort effort, const std::stop_token& stop);
  void combine_programs(Effort effort, const std::stop_token& stop);

  musp::Checker& checker_;
  const LearnOptions& options_;
  Objective objective_;
  int max_size_;
  Candidate empty_;
  Pool rules_;
  /// The recursive and inventing programs, and those of them that no union has been grown from yet.
  Pool programs_;
  std::vector<Candidate> fresh_programs_;
  LocalSearch local_search_;
  /// The positives that some rule covers.
  Bitset coverable_;
  size_t fresh_rules_ = 0;
  bool thorough_is_current_ = true;
  Candidate best_;
  std::set<Program> ties_;
  uint64_t version_ = 0;
};

}  // namespace musper::learning
