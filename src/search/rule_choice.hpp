#pragma once

#include <set>

#include "combine/founded_cover.hpp"
#include "eval/step_problem.hpp"
#include "search/explorer.hpp"

namespace musper::search {

/// A short cut to the best recursive program in a closed world. There a rule can be judged without the
/// others. So a second explorer goes through single rules by their families, and the program is chosen from
/// those that are consistent.
///
/// Sound because each rule that is left out has one in the pool that is no larger, and derives no less from
/// any set of positives. That one has only some of its literals, or is the same on all the facts, or
/// concludes as much with no recursive call. A recursive rule dominates nothing, since it may conclude in a
/// circle.
///
/// Where only some negatives are given, the positives may still be all that there are. It then assumes so for
/// a while, and proves nothing.
class RuleChoice : Phase, Observer {
 public:
  /// Null unless it suits the explorer's problem.
  static std::unique_ptr<RuleChoice> open(Explorer& explorer);
  /// As for a StepProblem.
  RuleChoice(Explorer& explorer, const std::optional<TupleSet>& assumed_negatives);

  /// The explorer's step at which it is due.
  [[nodiscard]] uint64_t next_turn() const { return next_turn_; }
  /// Offers the explorer each better program. True once it has shown that a still better one has an
  /// invention, or is a single rule.
  bool take_turn();
  /// Whether it goes through all programs, and so finds good ones sooner than the anytime search does.
  [[nodiscard]] bool is_thorough() const {
    return is_closed_ && explorer_.problem().space.invented_arity == 0;
  }
  /// Further turns would be of no use.
  [[nodiscard]] bool is_over() const { return is_over_; }

 private:
  /// How the pool stands to the explorer's best program.
  enum class Choice : uint8_t { untried, unfinished, no_better };

  [[nodiscard]] bool wants(int size) const override {
    return !is_over_ && !is_violated_ && size <= longest_rule();
  }
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override;
  void on_progress(int size, const Statistics& statistics, const Candidate& best) override;

  [[nodiscard]] uint64_t steps() const { return rules_explorer_.steps() + own_steps_; }
  [[nodiscard]] bool has_complete_program() const;
  /// Of a better program, and of a rule in it.
  [[nodiscard]] int most_size() const;
  [[nodiscard]] int longest_rule() const;
  [[nodiscard]] uint64_t share() const;
  void choose(uint64_t most_steps);
  void open_pass(prune::Role role, int size);
  void open_next_size();
  void close_pass();
  void lift_size_limit();

  Explorer& explorer_;
  bool is_closed_;
  eval::StepProblem problem_;
  eval::Tester tester_{problem_.problem(), explorer_.stop()};
  prune::Tally tally_;
  Run run_;
  Explorer rules_explorer_;
  prune::Knowledge known_;
  /// The one that is open, if any.
  std::optional<Pass> pass_;
  /// The pool, as rules of the recursive problem, in the order of `cover_`.
  std::vector<Rule> rules_;
  std::set<Rule> seen_;
  combine::FoundedCover cover_{explorer_.problem().positives.size()};
  /// Its rules without recursive calls.
  combine::Pool bases_{combine::Objective()};
  /// At first it looks for no program that is larger than the bias lets a recursive one be, since large
  /// covers are slow to choose.
  int size_limit_ = explorer_.problem().space.largest();
  Choice choice_ = Choice::no_better;
  /// Of the dual bound: a rule has been found that violates it, or there is none at any size.
  bool is_violated_ = false;
  bool has_no_violator_ = false;
  int dual_attempts_ = 0;
  /// Some rule ran out of steps, and so may be missing.
  bool was_cut_off_ = false;
  bool is_over_ = false;
  /// Besides those of its explorer.
  uint64_t own_steps_ = 0;
  /// Its own step at which a turn ends.
  uint64_t last_step_ = 0;
  uint64_t next_turn_ = is_closed_ ? 0 : explorer_.problem().memory.head_start / tuning::open_choice_wait;
};

}  // namespace musper::search
