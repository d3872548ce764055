#include "check/evaluation.hpp"

#include <algorithm>
#include <utility>

#include "logic/stop.hpp"

namespace musper::check {

Evaluation::Goal& Evaluation::goal_for(PredicateId predicate, const Values& call) {
  Goal*& goal = known_[{predicate, call}];
  if (goal == nullptr) goal = &goals_.emplace_back(Goal{predicate, call});
  return *goal;
}

bool Evaluation::join(Goal& goal, const Step& step, uint64_t done) {
  throw_if_stopped(theory_.stop);
  const Rule& rule = program_[step.rule];
  // The literal with the fewest answers comes next. The program's own predicates wait while any has few.
  constexpr size_t few = 16;
  const std::vector<Values>* rows = nullptr;
  size_t next = 0;
  std::optional<size_t> own;
  for (size_t at = 0; at < rule.body.size() && (rows == nullptr || rows->size() > 1); ++at) {
    if ((done >> at & 1U) != 0) continue;
    if (!theory_.space.background(rule.body[at].predicate())) {
      own = own.value_or(at);
    } else if (const auto* found = theory_.answers(rule.body[at], step.values);
               found != nullptr && (rows == nullptr || found->size() < rows->size())) {
      std::tie(rows, next) = std::pair(found, at);
    }
  }
  if (own && (rows == nullptr || rows->size() > few)) {
    next = *own;
    rows = &goal_for(rule.body[next].predicate(), arguments_of(rule.body[next], step.values)).answers;
  }
  if (rows == nullptr) {
    is_exact_ = is_exact_ && std::popcount(done) == std::ssize(rule.body);
    const Values answer = arguments_of(rule.head, step.values);
    if (std::ranges::count(goal.answers, answer) == 0) {
      goal.answers.push_back(answer);
      steps_.push_back(step);
    }
    return answer != goal.call;
  }
  // NOLINTNEXTLINE(modernize-loop-convert): the answers of the program's own goals grow meanwhile
  for (size_t row = 0; row < rows->size(); ++row) {
    Step further = step;
    for (int at = 0; at < rule.body[next].arity(); ++at)
      further.values[rule.body[next].arg(at)] = (*rows)[row][at];
    if (!join(goal, further, done | uint64_t{1} << next)) return false;
  }
  return true;
}

bool Evaluation::may_entail(const Values& example) {
  // Procedures can make new terms without end.
  constexpr size_t most_for_one_example = 20'000;
  const size_t first = goals_.size();
  const size_t limit = first + steps_.size() + most_for_one_example;
  const Goal& asked = goal_for(theory_.space.target, example);
  const bool calls_itself = has_inner_calls(program_);
  for (size_t before = SIZE_MAX; !gave_up_ && std::exchange(before, steps_.size()) != steps_.size();) {
    for (size_t at = first; at < goals_.size() && !gave_up_; ++at) {
      Goal& goal = goals_[at];
      bool is_open = std::ranges::count(goal.answers, goal.call) == 0;
      for (size_t rule = 0; rule < program_.size() && is_open; ++rule) {
        if (program_[rule].head.predicate() == goal.predicate) is_open = join(goal, {rule, goal.call}, 0);
      }
      gave_up_ = goals_.size() + steps_.size() > limit;
    }
    if (!calls_itself) break;
  }
  is_exact_ = is_exact_ && !gave_up_;
  return gave_up_ || !asked.answers.empty();
}

}  // namespace musper::check
