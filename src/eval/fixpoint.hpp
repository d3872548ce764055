#pragma once

#include <utility>
#include <vector>

#include "eval/join.hpp"

namespace musper::eval {

/// Bottom-up evaluation of a recursive or inventing program, driven by the demand of a query as magic
/// sets are. Each demanded goal is solved once, and each of its answers meets each waiting rule once
/// (semi-naive), so cycles and left recursion end.
class Fixpoint {
 public:
  /// Sees solutions of the rules' steps, and the head variables that the caller bound.
  using Observer = std::function<void(const RulePlan&, VarSet, const Bindings&)>;
  /// Which solutions: all, so that no proof is cut short, or those that the evaluation meets anyway.
  enum class Shown : uint8_t { all, as_they_come };

  explicit Fixpoint(Join& join, Observer observer = {}, Shown shown = Shown::all)
      : join_(join), observer_(std::move(observer)), shows_all_(observer_ && shown == Shown::all) {}

  /// What a subgoal or an answer with too large a term does.
  enum class Oversize : uint8_t {
    cuts_off,
    /// No program that stays within its budget has such a term in a proof. So what is derived without them
    /// still bounds what any such specialisation entails, and a recursion that only builds ever larger
    /// terms comes to an end.
    is_left_out,
  };

  /// The plan must outlive the queries.
  void load(const Plan& plan);
  /// Whether it may go on past a query's answer, to keep its tables for the next. That is for a program over
  /// tables alone, which always comes to an end.
  void set_running_on(bool allowed) {
    runs_on_ = allowed;
    dropped_jobs_ = 0;
  }
  void set_oversize(Oversize effect) {
    unfinished_ = std::exchange(oversize_, effect) != effect || unfinished_;
  }
  /// Whether anything has been left out since the last call.
  bool take_truncation() { return std::exchange(truncated_, false); }
  /// Solves a routine for the given bound arguments until it has `wanted` answers or no more,
  /// and returns how many it found. Gives up through the join if the demand grows by more than `room`.
  uint32_t solve(const Term* key, uint32_t wanted, uint64_t room, uint32_t routine = 0);
  /// The outputs of the last query's newest answer.
  [[nodiscard]] const Term* last_answer() const;

 private:
  static constexpr uint32_t none = UINT32_MAX;

  struct Tables {
    TupleSet keys;
    std::vector<uint32_t> goals;     // by key
    TupleSet answers;                // a goal, then its outputs
    std::vector<uint32_t> previous;  // by answer: the one before it for the same goal
  };
  struct Goal {
    uint32_t routine = 0;
    uint32_t key = 0;
    uint32_t last_answer = none;
    uint32_t last_waiter = none;
    uint32_t answer_count = 0;
  };
  /// A rule that has reached a call of the program's own predicates.
  struct Waiter {
    Bindings bindings;
    const RulePlan* rule;
    const Step* step;
    uint32_t goal;
    uint32_t previous;
  };
  /// A goal to begin (no answer), or an answer to give to a waiter.
  struct Job {
    uint32_t subject;
    uint32_t answer;
  };

  void forget();
  void run_on(size_t next);
  bool admit(const Term* values, size_t count);
  void make_room_for(const Term* key, size_t width);
  uint32_t demand(uint32_t routine, const Term* key);
  [[nodiscard]] bool settled(uint32_t goal) const;
  void begin(uint32_t goal);
  void resume(Job job);
  void proceed(uint32_t goal, const RulePlan& rule, const Step* step, Bindings& bindings);
  void wait(uint32_t goal, const RulePlan& rule, const Step* step, const Bindings& bindings);
  void answer(uint32_t goal, const Bindings& bindings);

  Join& join_;
  Observer observer_;
  bool shows_all_;
  const Plan* plan_ = nullptr;
  std::vector<Tables> tables_;
  std::vector<Goal> goals_;
  std::vector<Waiter> waiters_;
  std::vector<Job> jobs_;
  /// Of the query in hand: how far its demand has grown, how far it may, and its largest term.
  uint64_t growth_ = 0;
  uint64_t room_ = 0;
  uint32_t largest_ = 0;
  uint32_t root_ = 0;
  bool unfinished_ = false;
  bool runs_on_ = false;
  size_t dropped_jobs_ = 0;
  Oversize oversize_ = Oversize::cuts_off;
  bool truncated_ = false;
};

}  // namespace musper::eval
