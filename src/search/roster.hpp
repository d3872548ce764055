#pragma once

#include <deque>
#include <map>

#include "logic/budget.hpp"
#include "search/loop.hpp"

namespace musper::search {

/// The open loops, and the jobs that wait for one. A job is split into two cubes when a thread has nothing to
/// do, and when its solver outgrows its share of the budget. Sound because every hypothesis is in one of
/// them.
class Roster {
 public:
  Roster(Budget budget, size_t threads) : budget_(budget), threads_(threads) {}

  void add_programs(prune::Job job) { waiting_.push_back(std::move(job)); }
  /// Goes on from the role's last size, in the cubes that may still have new stems.
  void add_rules(const prune::Job& job);

  /// Before a role's first size: it needs no generator if the one that it goes on from has given every stem.
  void branch(prune::Role from, prune::Role to);

  [[nodiscard]] bool empty() const { return loops_.empty() && waiting_.empty(); }
  /// Whether a job for single rules in this role is still open or waiting.
  [[nodiscard]] bool has_rules_for(prune::Role role) const;
  /// The loops for the next round.
  std::span<Loop> fill();
  /// One of those.
  Loop& loop(size_t number) { return *std::ranges::find(loops_, number, &Loop::number); }
  /// The bytes of clauses that each of them may hold.
  [[nodiscard]] size_t share() const;
  /// After a round: retires the exhausted loops, and splits others. Other work has kept `busy` threads
  /// occupied.
  void review(size_t busy);

  /// Gives up the jobs that are left.
  void clear();
  /// The role's next size starts from its whole space. No paused solver is resumed, so the store may change.
  void restart(prune::Role role);

 private:
  void pause(Loop loop);
  void share_work(size_t busy);

  Budget budget_;
  size_t threads_;
  std::vector<Loop> loops_;
  std::deque<prune::Job> waiting_;
  /// The loops that gave the stems of a role's last size, and may give those of the next.
  std::map<prune::Role, std::vector<Loop>> paused_;
  size_t opened_ = 0;
};

}  // namespace musper::search
