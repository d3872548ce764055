#pragma once

#include <set>

#include "combine/local_search.hpp"
#include "combine/pool.hpp"
#include "combine/set_cover.hpp"
#include "combine/unions.hpp"
#include "logic/budget.hpp"
#include "musper/options.hpp"

namespace musper::combine {

/// The combine stage: it keeps the candidates, and the best program that can be built from them. Of rules
/// that cover {1,2} with size 3, {3} with size 2 and {1,2,3} with size 6, it picks the first two.
class Combiner {
 public:
  /// Past this many, further optimal programs are not listed.
  static constexpr size_t most_ties = 10'000;

  enum class Effort : uint8_t {
    /// Between rounds: little, and only if there is enough that is new.
    light,
    /// At the end of a size.
    thorough,
    /// The proof: no union of the rules beats `best()` afterwards, unless `lacks_room()`.
    exact,
  };

  /// `empty` is the program with no rules. `settled` counts the further examples that given rules entail.
  Combiner(const Space& space, Candidate empty, const LearnOptions& options, UnionJudge judge,
           const Budget& budget = {}, const Score& settled = {});

  /// Its program must be canonical.
  void add(Candidate candidate);
  void add(std::vector<Candidate> candidates) {
    for (Candidate& candidate : candidates) add(std::move(candidate));
  }
  /// Makes it the best program if it is better, without keeping it as a part of others.
  void offer(const Candidate& candidate);
  /// Throws Cancelled, and keeps what it has found by then.
  void combine(Effort effort, const std::stop_token& stop);

  /// After a stop: what a few passes over the rules can add. It takes less care once `hurry` fires.
  void salvage(const std::stop_token& hurry);

  [[nodiscard]] const Candidate& best() const { return best_; }
  /// Those of the rules in `best` that no later rule has replaced; none if it is recursive or inventing.
  [[nodiscard]] std::vector<Candidate> best_rules() const;
  /// The other programs that are as good, if ties are wanted.
  [[nodiscard]] const std::set<Program>& ties() const { return ties_; }
  [[nodiscard]] const Objective& objective() const { return objective_; }
  [[nodiscard]] const Pool& rules() const { return rules_; }
  /// Rules had to be dropped, or MaxSAT given up, so `best()` is not proved.
  [[nodiscard]] bool lacks_room() const { return !rules_.intact() || gave_up_; }
  /// Grows whenever the rules or the best program have changed enough to tighten the pruning.
  [[nodiscard]] uint64_t version() const { return version_; }

 private:
  void offer(const std::vector<Candidate>& rules, const std::vector<Selection>& selections);
  void offer_union(Candidate base, const std::vector<const Candidate*>& rules);
  void solve_by_maxsat(size_t wanted, const std::stop_token& stop);
  void search_locally(int restarts, const std::stop_token& stop);
  void combine_rules(Effort effort, const std::stop_token& stop);
  void combine_programs(Effort effort, const std::stop_token& stop);

  const Space& space_;
  UnionJudge judge_;
  const LearnOptions& options_;
  Objective objective_;
  int max_size_;
  Budget budget_;
  bool gave_up_ = false;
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

}  // namespace musper::combine
