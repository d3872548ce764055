#pragma once

#include <deque>

#include "check/theory.hpp"

namespace musper::check {

/// One use of a rule: its position in the program, and values for its variables.
struct Step {
  size_t rule = 0;
  Values values = unbound_values();
};

/// The least model of a program, as far as it is asked for. All the goals that a question leads to are solved
/// again and again until none gains an answer.
///
/// The rules may be only parts of rules. A head variable that nothing binds then stands for any value, and a
/// procedure that cannot be called is left out. So no program that adds literals to this one entails more.
class Evaluation {
 public:
  Evaluation(Theory& theory, Program program) : theory_(theory), program_(std::move(program)) {}

  /// For the arguments of the target. Throws Cancelled.
  bool may_entail(const Values& example);
  /// Whether nothing has had to be left out, so that `may_entail` has said just what the program entails.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  /// The step that first gave each answer, in order.
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

 private:
  struct Goal {
    PredicateId predicate = 0;
    Values call;
    std::vector<Values> answers = {};
  };

  Goal& goal_for(PredicateId predicate, const Values& call);
  /// False once the goal needs no more answers.
  bool join(Goal& goal, const Step& step, uint64_t done);

  Theory& theory_;
  Program program_;
  std::deque<Goal> goals_;
  std::map<std::pair<PredicateId, Values>, Goal*> known_;
  std::vector<Step> steps_;
  bool is_exact_ = true;
  bool gave_up_ = false;
};

}  // namespace musper::check
