#include "search/explorer.hpp"

#include <malloc.h>

#include <algorithm>
#include <utility>

#include "combine/price_bound.hpp"
#include "logic/tuning.hpp"
#include "prune/rules.hpp"
#include "search/start.hpp"
#include "search/turns.hpp"

namespace musper::search {
namespace {

constexpr size_t no_loop = SIZE_MAX;

LearnOptions following(const Strategy& strategy, LearnOptions options) {
  options.pruning.bk = strategy.bk;
  options.pruning.reducible = strategy.reducible;
  options.pruning.batch = strategy.batch;
  options.join = strategy.join;
  return options;
}

/// How many threads a round's families keep busy for as long as its loops run.
size_t threads_for_families(std::span<const family::Findings> findings, size_t loops) {
  uint64_t longest_turn = 1;
  uint64_t steps = 0;
  for (const family::Findings& turn : findings.first(loops))
    longest_turn = std::max(longest_turn, turn.steps);
  for (const family::Findings& settled : findings.subspan(loops)) steps += settled.steps;
  return steps / longest_turn;
}

}  // namespace

Explorer::Explorer(const eval::Problem& problem, const Strategy& strategy, const Run& run)
    : problem_(problem),
      strategy_(strategy),
      run_(run),
      options_(following(strategy, run.options)),
      combiner_(
          problem.space, {{}, Bitset(problem.positives.size()), Bitset(problem.negatives.size())}, options_,
          [this](Program program) { return test_union(std::move(program)); }, problem.memory,
          problem.settled) {}

void Explorer::start() {
  for (const ExcludedPattern& exclusion : problem_.exclusions) store_.add(constraint_for(exclusion));
  // A program that raises errors is no part of a search that avoids them.
  const bool takes_start = run_.start != nullptr && !problem_.rejects_errors &&
                           !is_excluded(problem_.space, problem_.exclusions, run_.start->whole.program);
  const Start* const start = takes_start ? run_.start : nullptr;
  if (start != nullptr) {
    narrowing_.note(start->whole.program);
    combiner_.offer(start->whole);
    combiner_.add(start->disjuncts);
    run_.observer.on_best(combiner_.best());
  }
  note_none_below(problem_.space.shortest_body() + 1);
  if (strategy_.anytime) {
    anytime_.emplace(problem_, options_, regions_.bias_of(problem_.space.rule_shape(1)).constraints,
                     run_.observer, executor_.seats(), start);
  }
  // A first round for several targets can take seconds, and with a known bound a good guess spares all of
  // them.
  for (uint64_t steps = tuning::program_steps;
       anytime_ && strategy_.aim.least_size > 0 && steps <= tuning::anytime_patience; steps *= 2) {
    take(anytime_->run_ahead(steps));
    if (combiner_.best().tp == std::ssize(problem_.positives) &&
        combiner_.best().size <= strategy_.aim.least_size)
      return;
  }
  add_background_constraints();
}

void Explorer::start_without_families() {
  store_ = ConstraintStore(problem_.memory.constraints);
  roster_ = Roster(problem_.memory, executor_.threads());
  options_.pruning.batch = false;
  add_background_constraints();
}

void Explorer::add_background_constraints() {
  prune::Constraints first;
  if (options_.pruning.bk) prune::apply<prune::BeforeSearch>(run_.tally, first, checker_, options_);
  for (const prune::Constraint& constraint : first) store_.add(constraint);
}

void Explorer::check_trust() const {
  if (problem_.trusts_cuts && checker_.cuts_matter()) throw TrustRefuted();
}

double Explorer::cost_to_beat() const {
  const Candidate& best = combiner_.best();
  const auto positives = static_cast<int>(problem_.positives.size());
  if (options_.noisy) return static_cast<double>(combiner_.objective().cost(best, positives));
  return best.tp == positives ? best.size : INFINITY;
}

double Explorer::lower_bound() const {
  const combine::Objective& objective = combiner_.objective();
  const double given =
      objective.noisy ? -static_cast<double>(objective.saving(0, problem_.settled.fp, problem_.settled.size))
                      : problem_.settled.size;
  return objective.value(std::min(least_cost_, cost_to_beat()) + given);
}

/// What was pruned proves nothing once candidates have been dropped, or a cut has hidden an answer.
void Explorer::raise_bound(double cost) {
  check_trust();
  if (cost <= least_cost_ || dropped_candidates_ || combiner_.lacks_room()) return;
  least_cost_ = cost;
  run_.observer.on_bound(lower_bound());
}

void Explorer::note_none_below(int size) {
  raise_bound(static_cast<double>(size) * static_cast<double>(combiner_.objective().per_literal));
}

void Explorer::note_searched_below(int size) {
  const combine::Objective& objective = combiner_.objective();
  const double enough = std::min(
      cost_to_beat(),
      size == INT32_MAX ? INFINITY : static_cast<double>(size) * static_cast<double>(objective.per_literal));
  raise_bound(combine::price_bound(combiner_.rules().members(), objective, problem_.positives.size(), enough,
                                   options_.stop));
}

prune::Context Explorer::context_for(const prune::Job& job, const Phase& phase) {
  if (std::exchange(bounds_version_, combiner_.version()) != combiner_.version()) bounds_.clear();
  const auto bounds =
      bounds_.try_emplace({job.role, job.size, job.single_rule()}, problem_, options_.pruning, combiner_,
                          phase.known(), job.role, job.size, job.single_rule(), run_.tally);
  return {problem_,
          options_,
          checker_,
          caches_,
          run_.tally,
          job,
          regions_.space_of(job),
          regions_.bias_of(job.shape),
          bounds.first->second};
}

/// Only a better program is taken, so the anytime search disturbs no proof that it does not shorten.
void Explorer::take(const std::optional<AnytimeRunner::Find>& find) {
  if (!find || combiner_.objective().compare(find->program, combiner_.best()) >= 0) return;
  run_.tally.note(prune::Pruner::anytime);
  for (const Candidate& rule : find->rules) combiner_.add(rule);
  combiner_.offer(find->program);
}

void Explorer::open_programs(const Request& request) {
  std::vector<prune::Job> jobs;
  for (const Shape& shape : shapes_of_size(problem_, request.size)) {
    prune::Job job{shape, request.role, request.size, request.region};
    if (job.rules() >= request.least_rules && job.rules() <= request.most_rules)
      jobs.push_back(std::move(job));
  }
  const Timing timing(statistics_.seconds.constrain);
  const size_t before = jobs.size();
  empty_slots_.sift(jobs, store_, options_);
  run_.tally.note(prune::Pruner::empty_slots, jobs.size() < before);
  for (prune::Job& job : jobs) roster_.add_programs(std::move(job));
}

void Explorer::open_rules(const Request& request) {
  if (!problem_.space.has_rules_of(request.size)) return;
  prune::Job job{{}, request.role, request.size, request.region};
  job.shape = regions_.space_of(job).rule_shape(request.size - 1);
  // Where every model leads to a family, the solver need not pad a new stem to the full length.
  job.shape[0].at_most = options_.pruning.batch && request.size > 1 && problem_.background.all_calls_exact &&
                         regions_.bias_of(job.shape).constraints.survives_dropping;
  const auto disjuncts = families_.find(prune::Role::disjunct);
  if (narrows_disjuncts(request.role) && !families_.contains(request.role) && disjuncts != families_.end()) {
    families_.emplace(request.role, disjuncts->second.branch());
    roster_.branch(prune::Role::disjunct, request.role);
  }
  families_.try_emplace(request.role, problem_, problem_.memory).first->second.start_size(job);
  roster_.add_rules(job);
}

bool Explorer::exhaust(const Pass& pass, Phase& phase) {
  size_ = std::min(pass.size, problem_.space.largest());
  for (const Request& request : pass.requests)
    request.most_rules == 1 ? open_rules(request) : open_programs(request);
  bounds_.clear();
  const auto has_work = [&] {
    return !roster_.empty() ||
           std::ranges::any_of(families_, [](const auto& entry) { return entry.second.has_due(); });
  };
  while (phase.wants(pass.size) && has_work()) {
    run_round(phase);
    if (anytime_) take(anytime_->exchange(steps_));
    combine(effort_after_round());
    check_trust();
    // The anytime search can grow all that the rest would bring, except for recursive and inventing programs.
    if (dropped_candidates_ && anytime_ && !problem_.space.has_programs()) throw ProofLost();
    if (strategy_.only_for_proof && (dropped_candidates_ || combiner_.lacks_room())) throw ProofLost();
    const bool short_of_memory = run_.watchdog.take_memory_warning();
    checker_.shed(short_of_memory);
    if (short_of_memory) malloc_trim(0);
  }
  const bool exhausted = !has_work();
  bounds_.clear();
  roster_.clear();
  for (const Request& request : pass.requests) {
    const auto families = families_.find(request.role);
    if (families != families_.end() && families->second.overflowed()) forget_families(request.role);
  }
  return exhausted;
}

/// Under noise a size may last until the time is up, and local search needs its restarts before then.
Effort Explorer::effort_after_round() {
  if (!options_.noisy || steps_ < thorough_at_ + tuning::steps_between_restarts + thorough_at_ / 16)
    return Effort::light;
  thorough_at_ = steps_;
  return Effort::thorough;
}

/// The role's generator then gives their stems again.
void Explorer::forget_families(prune::Role role) {
  families_.erase(role);
  roster_.restart(role);
  store_.forget_if([&](const prune::Constraint& known) {
    return known.role == role && known.excluded.kind == prune::Kind::family;
  });
}

void Explorer::forget(prune::Role role) {
  forget_families(role);
  store_.forget_if([&](const prune::Constraint& known) { return known.role == role; });
}

void Explorer::release() {
  roster_.clear();
  families_.clear();
  checker_.shed(true);
}

Round Explorer::plan_round() {
  Round round;
  const bool crowded =
      std::ranges::any_of(families_, [](const auto& entry) { return entry.second.is_crowded(); });
  const std::span<Loop> loops = crowded ? std::span<Loop>() : roster_.fill();
  const std::vector<size_t> turns = turns_of(loops);
  for (size_t at = 0; at < loops.size(); ++at)
    round.turns.push_back({loops[at].job(), loops[at].number(), turns[at], roster_.share()});
  for (auto& [role, families] : families_) {
    std::vector<family::Family> taken = families.take_some(roster_.has_rules_for(role));
    round.settlements.reserve(round.settlements.size() + taken.size());
    for (family::Family& family : taken) round.settlements.push_back({families.job(), std::move(family)});
  }
  return round;
}

void Explorer::run_round(Phase& phase) {
  Round round = plan_round();
  const Executor::Known known{
      [&](const prune::Job& job) { return context_for(job, phase); },
      [&](prune::Role role) -> const family::KnownStems& { return families_.at(role).known(); }, store_};
  std::vector<family::Findings> findings = executor_.run(round, roster_, known, [&] { report_progress(); });
  const Timing timing(statistics_.seconds.combine);
  const size_t loops = round.turns.size();
  for (size_t at = 0; at < findings.size(); ++at) {
    at < loops ? merge(findings[at], round.turns[at].job, round.turns[at].loop)
               : merge(findings[at], round.settlements[at - loops].job, no_loop);
    phase.keep(std::move(findings[at].candidates));
  }
  throw_if_stopped(options_.stop);
  const size_t threads = executor_.threads();
  const size_t busy = threads_for_families(findings, loops);
  for (auto& entry : families_) entry.second.pace(loops > 0 && busy + loops < threads);
  const auto has_large = [](const auto& entry) { return entry.second.has_large(); };
  roster_.review(std::ranges::any_of(families_, has_large) ? threads : busy);
}

/// All but the candidates.
void Explorer::merge(family::Findings& findings, const prune::Job& job, size_t loop) {
  prune::accumulate(statistics_, findings.statistics);
  steps_ += findings.steps;
  show_steps(findings, job);
  dropped_candidates_ = dropped_candidates_ || findings.dropped_candidates;
  if (job.single_rule() && !options_.stop.stop_requested())
    families_.at(job.role).merge(findings, loop != no_loop);
  for (const prune::Constraint& constraint : findings.constraints) {
    if (constraint.scope == prune::Scope::own_job || !store_.add(constraint, loop)) continue;
    statistics_.musps += constraint.musp ? 1 : 0;
    run_.observer.on_constraint(constraint);
  }
}

void Explorer::show_steps(const prune::Findings& findings, const prune::Job& job) {
  for (const prune::TracedStep& step : findings.trace) {
    if (step.fate == Fate::candidate) narrowing_.note(step.hypothesis);
    for (const ExcludedPattern& exclusion : run_.observer.on_step(job, step)) {
      if (narrowing_.add(exclusion)) store_.add(constraint_for(exclusion));
    }
  }
  narrowing_.check();
}

std::optional<Candidate> Explorer::test_union(Program program) {
  if (is_excluded(problem_.space, narrowing_.all(), program)) return std::nullopt;
  checker_.tester().load(program);
  eval::TestResult result =
      checker_.tester().test(combiner_.objective().tolerance(), options_.functional_test);
  if (!result.accepted ||
      !problem_.space.rule_bounds.admits(result.positives.count(), result.negatives.count()))
    return std::nullopt;

  if (options_.observer) narrowing_.note(program);
  return Candidate(std::move(program), std::move(result.positives), std::move(result.negatives));
}

void Explorer::combine(Effort effort) {
  // Combining can take long, and the round may have brought a better program by itself.
  run_.observer.on_best(combiner_.best());
  {
    const Timing timing(statistics_.seconds.combine);
    combiner_.combine(effort, options_.stop);
  }
  report_progress();
}

void Explorer::report_progress() {
  const std::optional<Candidate> ahead = anytime_ ? anytime_->preview() : std::nullopt;
  const bool leads = ahead && combiner_.objective().compare(*ahead, combiner_.best()) < 0;
  run_.observer.on_best(combiner_.best());
  run_.observer.on_progress(size_, statistics_, leads ? *ahead : combiner_.best());
}

void Explorer::go_on_without_proof() {
  release();
  while (anytime_ && anytime_->is_still_gaining()) {
    take(anytime_->one_more_attempt());
    combine(Effort::light);
  }
  combine(Effort::thorough);
}

void Explorer::take_last_find() {
  if (anytime_) take(anytime_->last_find());
}

void Explorer::salvage() {
  take_last_find();
  const Watchdog grace(tuning::salvage_seconds, UINT64_MAX, {});
  combiner_.salvage(grace.token());
  try {
    if (!combiner_.rules().is_large()) combiner_.combine(Effort::thorough, grace.token());
  } catch (const Cancelled&) {
    // It has kept what it found.
  }
  report_progress();
}

}  // namespace musper::search
