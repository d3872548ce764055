#include "eval/fixpoint.hpp"

#include "logic/bitset.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {

void Fixpoint::load(const Plan& plan) {
  plan_ = &plan;
  if (tables_.size() < plan.size()) tables_.resize(plan.size());
  unfinished_ = true;
}

void Fixpoint::forget() {
  for (size_t at = 0; at < plan_->size(); ++at) {
    Tables& tables = tables_[at];
    tables.keys.reset(std::popcount((*plan_)[at].mode));
    tables.answers.reset(1 + std::popcount((*plan_)[at].outputs));
    tables.goals.clear();
    tables.previous.clear();
  }
  goals_.clear();
  waiters_.clear();
}

// The tables of a query that ran to its end are complete, and serve the next example too.
uint32_t Fixpoint::solve(const Term* key, uint32_t wanted, uint64_t room, uint32_t routine) {
  if (unfinished_ || waiters_.size() > tuning::fixpoint_kept) forget();
  unfinished_ = true;
  jobs_.clear();
  growth_ = 0;
  room_ = room;
  largest_ = 0;
  const uint64_t procedure_steps = join_.procedure_steps();
  root_ = demand(routine, key);
  size_t next = 0;
  while (next < jobs_.size() && goals_[root_].answer_count < wanted &&
         join_.status() == CallStatus::complete) {
    const Job job = jobs_[next++];
    job.answer == none ? begin(job.subject) : resume(job);
    const bool too_much = growth_ > room_ || waiters_.size() > tuning::fixpoint_waiting ||
                          join_.procedure_steps() - procedure_steps > tuning::steps_per_growth * room;
    if (too_much && goals_[root_].answer_count < wanted) join_.abandon(CallStatus::cut_off);
  }
  unfinished_ = next < jobs_.size() || join_.status() != CallStatus::complete;
  if (unfinished_ && runs_on_ && join_.status() == CallStatus::complete) run_on(next);
  return goals_[root_].answer_count;
}

/// Once the tables that were dropped have cost more jobs than these have, it spends that many on completing
/// them. The query has its answer, so running out of steps here is no cut-off.
void Fixpoint::run_on(size_t next) {
  const size_t done = next;
  for (const size_t last = next + dropped_jobs_; dropped_jobs_ > 2 * done &&
                                                 next < std::min(last, jobs_.size()) &&
                                                 join_.status() == CallStatus::complete;) {
    const Job job = jobs_[next++];
    job.answer == none ? begin(job.subject) : resume(job);
  }
  unfinished_ = next < jobs_.size() || join_.status() != CallStatus::complete;
  dropped_jobs_ = next > done && unfinished_ ? 0 : dropped_jobs_ + done;
  join_.abandon(CallStatus::complete);
}

const Term* Fixpoint::last_answer() const { return tables_[0].answers[goals_[root_].last_answer] + 1; }

bool Fixpoint::admit(const Term* values, size_t count) {
  if (!join_.too_large(values, count)) return true;
  if (oversize_ == Oversize::cuts_off) join_.abandon(CallStatus::cut_off);
  truncated_ = true;
  return false;
}

/// A recursion on ever larger terms ends at the limit on those, and by then each goal may have an answer from
/// each later one.
void Fixpoint::make_room_for(const Term* key, size_t width) {
  const uint32_t nodes = join_.largest(key, width);
  if (largest_ > 0 && nodes > largest_) room_ += std::min<uint64_t>(goals_.size(), nodes);
  largest_ = std::max(largest_, nodes);
}

uint32_t Fixpoint::demand(uint32_t routine, const Term* key) {
  Tables& tables = tables_[routine];
  const auto [number, added] = tables.keys.insert(key);
  if (added) {
    ++growth_;
    if (oversize_ == Oversize::is_left_out) make_room_for(key, tables.keys.width());
    tables.goals.push_back(static_cast<uint32_t>(goals_.size()));
    jobs_.push_back({tables.goals.back(), none});
    goals_.push_back({routine, number});
  }
  return tables.goals[number];
}

bool Fixpoint::settled(uint32_t goal) const {
  return !shows_all_ && goals_[goal].answer_count > 0 && (*plan_)[goals_[goal].routine].outputs == 0;
}

void Fixpoint::begin(uint32_t goal) {
  const Routine& routine = (*plan_)[goals_[goal].routine];
  Bindings bindings{};
  const Term* key = tables_[goals_[goal].routine].keys[goals_[goal].key];
  for_each_bit(routine.mode, [&](int at) { bindings[at] = *key++; });
  for (const RulePlan& rule : routine.rules) {
    if (!settled(goal) && Join::bind_constants(rule, routine.mode, bindings))
      proceed(goal, rule, rule.steps.data(), bindings);
  }
}

void Fixpoint::resume(Job job) {
  Waiter waiter = waiters_[job.subject];
  if (settled(waiter.goal)) return;
  const Term* values = tables_[waiter.step->routine].answers[job.answer] + 1;
  for_each_bit((*plan_)[waiter.step->routine].outputs,
               [&](int at) { waiter.bindings[waiter.step->literal.arg(at)] = *values++; });
  proceed(waiter.goal, *waiter.rule, waiter.step + 1, waiter.bindings);
}

/// Joins up to the rule's next call of the program, or to its end.
void Fixpoint::proceed(uint32_t goal, const RulePlan& rule, const Step* step, Bindings& bindings) {
  const Step* const end = rule.steps.data() + rule.steps.size();
  const Step* call = step;
  while (call != end && (call->routine < 0 || call->negated != nullptr)) ++call;
  VarSet needed = (*plan_)[goals_[goal].routine].outputs;  // a head's variables are its argument numbers
  for (const Step* later = call; later != end; ++later) needed |= later->inputs;
  if (shows_all_) needed = ~0U;
  join_.run(step, call, bindings, [&] {
    join_.spend();
    if (observer_ && call == end) observer_(rule, (*plan_)[goals_[goal].routine].mode, bindings);
    call == end ? answer(goal, bindings) : wait(goal, rule, call, bindings);
    return join_.status() == CallStatus::complete ? needed : 0;
  });
}

void Fixpoint::wait(uint32_t goal, const RulePlan& rule, const Step* step, const Bindings& bindings) {
  Tuple key;  // filled below
  for (int in = 0; in < step->input_count; ++in) key[in] = bindings[step->vars[in]];
  if (!admit(key.data(), step->input_count)) return;
  const auto routine = static_cast<uint32_t>(step->routine);
  Goal& called = goals_[demand(routine, key.data())];
  waiters_.push_back({bindings, &rule, step, goal, called.last_waiter});
  called.last_waiter = static_cast<uint32_t>(waiters_.size()) - 1;
  for (uint32_t known = called.last_answer; known != none; known = tables_[routine].previous[known]) {
    join_.spend();
    jobs_.push_back({called.last_waiter, known});
  }
}

void Fixpoint::answer(uint32_t goal, const Bindings& bindings) {
  Goal& solved = goals_[goal];
  Tables& tables = tables_[solved.routine];
  Tuple tuple;  // filled below
  size_t width = 0;
  tuple[width++] = goal;
  for_each_bit((*plan_)[solved.routine].outputs, [&](int at) { tuple[width++] = bindings[at]; });
  if (!admit(tuple.data() + 1, width - 1)) return;
  const auto [number, added] = tables.answers.insert(tuple.data());
  if (!added) return;
  growth_ += solved.answer_count++ > 0 ? 1 : 0;
  tables.previous.push_back(solved.last_answer);
  solved.last_answer = number;
  for (uint32_t waiter = solved.last_waiter; waiter != none; waiter = waiters_[waiter].previous) {
    join_.spend();
    jobs_.push_back({waiter, number});
  }
}

}  // namespace musper::eval
