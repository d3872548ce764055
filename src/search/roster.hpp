#pragma once

#include <deque>
#include <map>

#include "logic/budget.hpp"
#include "search/executor.hpp"

namespace musper::search {

/// A loop as the explorer knows it.
struct OpenLoop {
  prune::Job job;
  LoopName name;
  /// After the last turn that has been merged.
  LoopState state = {};
  /// As in Turn, for its next one.
  bool resumes = false;
};

/// The open loops with their ranks, and the jobs that wait for one. A job is split into cubes when a
/// thread has too little to do, and when its solver outgrows its share of the budget. Sound because every
/// hypothesis is in one of them.
class Roster {
 public:
  Roster(Budget budget, Executor& executor) : budget_(budget), executor_(executor) {}

  void add_programs(prune::Job job) { waiting_.push_back(std::move(job)); }
  /// Goes on from the role's last size, in the cubes that may still have new stems.
  void add_rules(const prune::Job& job);
  /// Before a role's first size: it needs no generator if the one that it goes on from has given every stem.
  void branch(prune::Role from, prune::Role to);

  [[nodiscard]] bool empty() const { return loops_.empty() && waiting_.empty(); }
  /// Whether a job for single rules in this role is still open or waiting.
  [[nodiscard]] bool has_rules_for(prune::Role role) const;

  /// Opens loops for the jobs that there is room for, and gives each loop a turn. Turns are evened out only
  /// where rounds `overlap`.
  std::vector<Piece> next_turns(bool overlap);
  /// After a round: retires the exhausted loops, and splits others. Families have kept `busy` threads
  /// occupied.
  void review(std::span<const Report> reports, size_t busy);

  /// Gives up some jobs, while no round is under way.
  void drop_if(const std::function<bool(const prune::Job&)>& is_needless);
  /// Gives up the jobs that are left.
  void clear();
  /// The role's next size starts from its whole space. No paused solver is resumed, so the store may change.
  void restart(prune::Role role);
  /// The same for every role.
  void restart();

 private:
  void fill();
  void drop_solver(OpenLoop& loop);
  void pause(OpenLoop loop);
  /// Those that have no loop, and will get neither a waiting job nor families.
  [[nodiscard]] size_t idle_threads() const;
  void share_work();

  Budget budget_;
  Executor& executor_;
  /// By number.
  std::map<size_t, OpenLoop> loops_;
  std::deque<prune::Job> waiting_;
  /// The loops that gave the stems of a role's last size, and may give those of the next.
  std::map<prune::Role, std::vector<OpenLoop>> paused_;
  size_t opened_ = 0;
  size_t busy_ = 0;
};

}  // namespace musper::search
