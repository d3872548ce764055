#include "search/roster.hpp"

#include <algorithm>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::search {

void Roster::add_rules(const prune::Job& job) {
  const auto [entry, is_first] = paused_.try_emplace(job.role);
  if (is_first) waiting_.push_back(job);
  for (Loop& loop : std::exchange(entry->second, {})) {
    prune::Job next = job;
    next.cube = loop.job().cube;
    if (loop.can_resume(next)) {
      loops_.emplace_back(std::move(loop)).resume(std::move(next));
    } else {
      waiting_.push_back(std::move(next));
    }
  }
}

void Roster::branch(prune::Role from, prune::Role to) {
  if (const auto entry = paused_.find(from); entry != paused_.end() && entry->second.empty())
    paused_[to].clear();
}

bool Roster::has_rules_for(prune::Role role) const {
  const auto is_one = [&](const prune::Job& job) { return job.single_rule() && job.role == role; };
  return std::ranges::any_of(loops_, is_one, &Loop::job) || std::ranges::any_of(waiting_, is_one);
}

std::span<Loop> Roster::fill() {
  for (; loops_.size() < std::max(tuning::open_loops, 2 * threads_) && !waiting_.empty();
       waiting_.pop_front())
    loops_.emplace_back(std::move(waiting_.front()), opened_++);
  return loops_;
}

// A loop that is alone leaves room for the paused ones. Many threads come with more memory.
size_t Roster::share() const {
  return budget_.clauses / std::clamp(loops_.size(), size_t{2}, tuning::open_loops);
}

void Roster::review(size_t busy) {
  const size_t most_bytes = share();
  for (Loop& loop : std::exchange(loops_, {})) {
    if (loop.exhausted()) {
      if (loop.job().single_rule() && !loop.final()) pause(std::move(loop));
    } else if (std::optional<prune::Job> half = loop.outgrows(most_bytes) ? loop.split() : std::nullopt) {
      waiting_.push_front(std::move(*half));
      waiting_.push_front(loop.job());
    } else {
      loops_.push_back(std::move(loop));
    }
  }
  share_work(busy);
}

void Roster::pause(Loop loop) {
  std::vector<Loop>& paused = paused_[loop.job().role];
  if (paused.size() >= threads_) loop.drop_solver();
  paused.push_back(std::move(loop));
}

void Roster::share_work(size_t busy) {
  for (Loop& loop : loops_) {
    if (busy + loops_.size() + waiting_.size() >= threads_) return;
    if (std::optional<prune::Job> half =
            loop.is_worth_sharing(budget_.unshared_hypotheses) ? loop.split() : std::nullopt)
      waiting_.push_back(std::move(*half));
  }
}

void Roster::clear() {
  loops_.clear();
  waiting_.clear();
}

void Roster::restart(prune::Role role) {
  paused_.erase(role);
  for (auto& entry : paused_) std::ranges::for_each(entry.second, &Loop::drop_solver);
}

}  // namespace musper::search
