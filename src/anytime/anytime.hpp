#pragma once

#include <random>
#include <unordered_set>

#include "anytime/meta_interpreter.hpp"
#include "anytime/program_search.hpp"
#include "bias/constraints.hpp"
#include "combine/combiner.hpp"
#include "combine/greedy_join.hpp"
#include "eval/tester.hpp"

namespace musper::anytime {

/// Finds good programs without proof, where searching by size would never arrive.
///
/// It works in attempts. Each takes some positives: those that the best program misses, or those that only a
/// few of its rules cover. It grows parts for them by beam search, joins parts into rules until they are
/// covered, and combines all rules so far. So it first fits the examples, and then keeps shrinking the
/// program. Without --join, only rules within max_vars and max_body are kept.
///
/// It counts steps and draws from a seed, so the same calls give the same programs.
class Anytime {
 public:
  /// Whether it grows whole programs from proofs, as well as rules by beam search or in their place.
  static bool grows_programs(const eval::Problem& problem, const LearnOptions& options) {
    return MetaInterpreter::suits(problem, options) || ProgramSearch::suits(problem, options);
  }

  /// `constraints` are the bias's, for a single rule.
  Anytime(const eval::Problem& problem, const LearnOptions& options, const bias::Constraints& constraints);

  /// Throws Cancelled, and keeps what it has found.
  void attempt();
  /// After the options' weights have changed. It keeps its parts and rules, and combines them anew.
  void reweigh();
  /// Goes on from a union of rules that was found elsewhere, if that is better. Throws Cancelled.
  void adopt(const combine::Candidate& program);
  /// The same for any program, whose disjuncts have been tested.
  void adopt(const combine::Candidate& program, const std::vector<combine::Candidate>& disjuncts);

  [[nodiscard]] uint64_t steps() const { return steps_; }
  [[nodiscard]] const combine::Candidate& best() const { return combiner_->best(); }
  /// The rules that make up `best`; none if it is recursive.
  [[nodiscard]] std::vector<combine::Candidate> best_rules() const { return combiner_->best_rules(); }
  /// The steps taken when `best` was found.
  [[nodiscard]] uint64_t improved_at() const { return improved_at_; }

 private:
  [[nodiscard]] std::unique_ptr<combine::Combiner> new_combiner() const;
  void add_ready_tests();
  void grow_rules();
  void grow_programs();
  void limit_memory();
  Bitset choose_positives();
  Bitset add_rule(const Bitset& wanted, size_t most_parts, bool seeks_parts);
  [[nodiscard]] combine::GreedyJoin::Settings join_settings();
  std::vector<size_t> sample(const Bitset& examples);
  void find_parts(const Bitset& positives, const Bitset& negatives, int divisor, size_t most_of_each_length);
  void test_part(const Program& program);
  combine::GreedyJoin join(const Bitset& wanted);
  Bitset offer(const std::vector<combine::Conjunction>& conjunctions, const Bitset& wanted);
  void move_thresholds();
  void note_best();
  void combine(combine::Combiner::Effort effort);

  const eval::Problem& problem_;
  const LearnOptions& options_;
  const bias::Constraints& constraints_;
  Space part_space_ = problem_.space.of_parts();
  std::unique_ptr<eval::Tester> tester_;
  std::vector<Rule> recursions_;
  combine::PartPool parts_{problem_.space};
  std::unordered_set<uint64_t> tested_;
  std::unique_ptr<combine::Combiner> combiner_ = new_combiner();
  /// Those that no rule covers of the program which the attempt is building.
  Bitset open_negatives_;
  std::mt19937 random_{options_.seed};
  size_t attempts_ = 0;
  size_t effort_ = 1;
  uint64_t steps_ = 0;
  uint64_t improved_at_ = 0;
  std::optional<MetaInterpreter> meta_;
  std::optional<ProgramSearch> programs_;
  /// Those of the steps that went to it.
  uint64_t program_steps_ = 0;
  /// Its value when the thresholds were last moved.
  uint64_t moved_at_ = 0;
  bool has_thresholds_ = problem_.space.has_thresholds();
  /// The best at that time. A rule can be a better one as soon as it is added.
  combine::Candidate noted_ = combiner_->best();
};

}  // namespace musper::anytime
