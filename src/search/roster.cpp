#include "search/roster.hpp"

#include <bit>
#include <numeric>
#include <ranges>
#include <utility>

#include "logic/tuning.hpp"
#include "search/turns.hpp"

namespace musper::search {
namespace {

/// The loop keeps the part of its cube that says yes to its first so many questions. Gives the jobs for the
/// others.
std::vector<prune::Job> split(OpenLoop& loop, size_t questions) {
  std::vector<prune::Job> parts{loop.job};
  for (const encode::Question& question : std::span(loop.state.questions).first(questions)) {
    for (size_t at = parts.size(); at-- > 0;) {
      parts.push_back(parts[at]);
      parts[at].cube[question] = true;
      parts.back().cube[question] = false;
    }
  }
  loop.state.questions.clear();
  loop.job = std::move(parts.front());
  parts.erase(parts.begin());
  return parts;
}

}  // namespace

void Roster::add_rules(const prune::Job& job) {
  const auto [entry, is_first] = paused_.try_emplace(job.role);
  if (is_first) waiting_.push_back(job);
  for (OpenLoop& loop : std::exchange(entry->second, {})) {
    prune::Job next = job;
    next.cube = loop.job.cube;
    if (loop.state.longest > 0 && job.shape[0].body <= loop.state.longest) {
      loop.state.exhausted = false;
      loops_.emplace(loop.name.number, OpenLoop{std::move(next), loop.name, loop.state, true});
    } else {
      drop_solver(loop);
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
  return std::ranges::any_of(loops_, [&](const auto& entry) { return is_one(entry.second.job); }) ||
         std::ranges::any_of(waiting_, is_one);
}

/// Each job goes to the rank that has the least to do for each of its threads.
void Roster::fill() {
  const std::vector<size_t>& threads = executor_.threads();
  std::vector<double> loads(threads.size());
  const auto place = [&](const OpenLoop& loop) {
    loads[loop.name.rank] += weight_of(loop) / static_cast<double>(threads[loop.name.rank]);
  };
  if (threads[0] == 0) loads[0] = INFINITY;
  for (const auto& entry : loops_) place(entry.second);
  for (; loops_.size() < std::max(tuning::open_loops, tuning::loops_per_thread * executor_.width()) &&
         !waiting_.empty();
       waiting_.pop_front()) {
    const LoopName name{opened_++, static_cast<size_t>(std::ranges::min_element(loads) - loads.begin())};
    place(loops_.emplace(name.number, OpenLoop{std::move(waiting_.front()), name}).first->second);
  }
}

std::vector<Piece> Roster::next_turns(bool overlap) {
  fill();
  // A loop that is alone leaves room for the paused ones. Many threads come with more memory.
  const size_t share = budget_.clauses / std::clamp(loops_.size(), size_t{2}, tuning::open_loops);
  std::vector<const OpenLoop*> open;
  for (const auto& entry : loops_) open.push_back(&entry.second);
  std::vector<Piece> pieces;
  for (Turn turn : overlap ? even_turns(open, executor_.threads(), busy_) : usual_turns(open)) {
    OpenLoop& loop = loops_.at(turn.loop.number);
    turn.share = share;
    turn.resumes = std::exchange(loop.resumes, false);
    pieces.push_back({loop.job, turn});
  }
  return pieces;
}

void Roster::review(std::span<const Report> reports, size_t busy) {
  busy_ = busy;
  for (const Report& report : reports) {
    const auto entry = report.loop ? loops_.find(*report.loop) : loops_.end();
    if (entry == loops_.end()) continue;
    OpenLoop& loop = entry->second;
    loop.state = report.state;
    // The turn may have been planned before the loop was last split.
    if (report.job.cube.size() < loop.job.cube.size()) loop.state.questions.clear();
    if (loop.state.exhausted) {
      loop.job.single_rule() && !loop.state.final ? pause(std::move(loop)) : drop_solver(loop);
      loops_.erase(entry);
    } else if (loop.state.outgrown && !loop.state.questions.empty()) {
      waiting_.push_front(split(loop, 1).front());
      waiting_.push_front(loop.job);
      drop_solver(loop);
      loops_.erase(entry);
    }
  }
  share_work();
}

void Roster::drop_solver(OpenLoop& loop) {
  executor_.close(loop.name);
  loop.state.longest = 0;
}

void Roster::pause(OpenLoop loop) {
  std::vector<OpenLoop>& paused = paused_[loop.job.role];
  if (paused.size() >= executor_.width()) drop_solver(loop);
  paused.push_back(std::move(loop));
}

size_t Roster::idle_threads() const {
  std::vector<size_t> idle = executor_.threads();

  for (const auto& [number, loop] : loops_) idle[loop.name.rank] -= std::min<size_t>(1, idle[loop.name.rank]);
  const size_t all = std::reduce(idle.begin(), idle.end());
  return all - std::min(all, busy_ + waiting_.size());
}

/// The heaviest loops first. A split must have paid for itself, unless most threads are idle. Steps say only
/// roughly how long a turn takes, so long loops are split even if each thread has one: then none holds up the
/// others.
void Roster::share_work() {
  const size_t width = executor_.width();
  if (loops_.empty() || width == 1 || busy_ >= width) return;
  size_t idle = idle_threads();
  const size_t most_questions = std::max<size_t>(1, std::bit_width(1 + idle / loops_.size()) - 1);
  const uint64_t price = idle > loops_.size() ? 0 : 1;
  std::multimap<double, OpenLoop*, std::greater<>> by_weight;
  for (auto& [number, loop] : loops_) by_weight.emplace(weight_of(loop), &loop);
  for (const auto& [weight, loop] : by_weight) {
    const bool has_room = loops_.size() + waiting_.size() < tuning::loops_per_thread * (width - busy_);
    if (idle > 0 ? loop->state.repaid < price : !has_room || loop->state.repaid < tuning::spare_split_price)
      continue;
    for (prune::Job& part : split(*loop, std::min(most_questions, loop->state.questions.size()))) {
      waiting_.push_back(std::move(part));
      idle -= std::min<size_t>(1, idle);
    }
  }
}

void Roster::drop_if(const std::function<bool(const prune::Job&)>& is_needless) {
  for (auto& [number, loop] : loops_) {
    if (is_needless(loop.job)) drop_solver(loop);
  }
  std::erase_if(loops_, [&](const auto& entry) { return is_needless(entry.second.job); });
  std::erase_if(waiting_, is_needless);
}

void Roster::clear() {
  for (auto& entry : loops_) drop_solver(entry.second);
  loops_.clear();
  waiting_.clear();
  busy_ = 0;
}

void Roster::restart(prune::Role role) {
  for (auto& entry : paused_) {
    for (OpenLoop& loop : entry.second) drop_solver(loop);
  }
  paused_.erase(role);
}

void Roster::restart() {
  restart(prune::Role::disjunct);
  paused_.clear();
}

}  // namespace musper::search
