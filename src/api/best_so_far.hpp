#pragma once

#include <deque>
#include <mutex>

#include "combine/objective.hpp"
#include "eval/problem.hpp"

namespace musper {

/// Passes the best program for the whole task to LearnOptions::on_best. Each search knows only its own
/// targets, and one that starts again may start from less.
class BestSoFar {
 public:
  /// `problems` has one for each target.
  BestSoFar(const std::deque<eval::Problem>& problems, const LearnOptions& options);

  /// For the target of this number, or for all of them if the problem has several. Any thread may call it.
  void offer(size_t target, const eval::Problem& problem, const combine::Candidate& program);

 private:
  const LearnOptions& options_;
  int max_literals_;
  combine::Objective objective_;
  std::mutex access_;
  std::vector<Result> by_target_;
  Score shown_;
};

}  // namespace musper
