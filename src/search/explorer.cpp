#include "search/explorer.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "bias/admission.hpp"
#include "combine/price_bound.hpp"
#include "logic/tuning.hpp"
#include "prune/rules.hpp"
#include "search/start.hpp"

namespace musper::search {
namespace {

LearnOptions following(const Strategy& strategy, LearnOptions options) {
  options.pruning.bk = strategy.bk;
  options.pruning.reducible = strategy.reducible;
  options.pruning.batch = strategy.batch;
  options.join = strategy.join;
  return options;
}

/// How far one thread gets while all but the anytime search's do a round.
uint64_t steps_of_one_thread(std::span<const Report> reports, size_t threads) {
  uint64_t longest = 0;
  uint64_t all = 0;
  for (const Report& report : reports) {
    longest = std::max(longest, report.findings.steps);
    all += report.findings.steps;
  }
  return std::max(longest, all / std::max<size_t>(1, threads - 1));
}

/// How many threads a round's families keep busy for as long as its loops run.
size_t threads_for_families(std::span<const Report> reports) {
  uint64_t longest_turn = 1;
  uint64_t steps = 0;
  for (const Report& report : reports) {
    if (report.loop) longest_turn = std::max(longest_turn, report.findings.steps);
    if (!report.loop) steps += report.findings.steps;
  }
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
          {[this](Program program) { return test_union(std::move(program)); },
           [this](const Program& program) {
             return bias::is_union_of_admitted(problem_.files.bias, problem_.space, program, options_.stop);
           }},
          problem.memory, problem.settled),
      executor_(options_.cluster ? options_.cluster->executor_for(worker_)
                                 : std::make_unique<Executor>(worker_)) {}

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
    anytime_.emplace(problem_, options_, worker_.regions().bias_of(problem_.space.rule_shape(1)).constraints,
                     run_.observer, *executor_, start);
  }
  // A first round for several targets can take seconds, and with a known bound a good guess spares all of
  // them.
  const auto has_at_most = [&](int size) {
    return combiner_.best().tp == std::ssize(problem_.positives) && combiner_.best().size <= size;
  };
  const Aim& aim = strategy_.aim;
  const int likely = std::reduce(aim.least_sizes.begin(), aim.least_sizes.end());
  for (uint64_t steps = tuning::program_steps;
       anytime_ && likely > 0 && !has_at_most(likely) && steps <= tuning::anytime_patience; steps *= 2)
    take(anytime_->run_ahead(steps));
  if (aim.least_size == 0 || !has_at_most(aim.least_size)) add_background_constraints();
}

void Explorer::start_without_families() {
  store_ = ConstraintStore(problem_.memory.constraints);
  roster_.restart();
  options_.pruning.batch = false;
  add_background_constraints();
}

void Explorer::add_background_constraints() {
  prune::Constraints first;
  if (options_.pruning.bk) prune::apply<prune::BeforeSearch>(run_.tally, first, checker(), options_);
  for (const prune::Constraint& constraint : first) store_.add(constraint);
}

musp::Checker& Explorer::checker() {
  worker_.checker().review_testers(worker_.threads());
  return worker_.checker();
}

void Explorer::check_trust() {
  worker_.checker().review_tester(worker_.threads());
  if (problem_.trusts_cuts && worker_.checker().cuts_matter()) throw TrustRefuted();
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

const std::shared_ptr<const prune::Bounds>& Explorer::bounds_for(const prune::Job& job, const Phase& phase) {
  if (std::exchange(bounds_version_, combiner_.version()) != combiner_.version()) bounds_.clear();
  std::shared_ptr<const prune::Bounds>& bounds = bounds_[bounds_key(job)];
  if (!bounds)
    bounds = std::make_shared<prune::Bounds>(problem_, options_.pruning, combiner_, phase.known(), job.role,
                                             job.size, job.single_rule(), run_.tally);
  return bounds;
}

prune::Context Explorer::context_for(const prune::Job& job, const Phase& phase) {
  return worker_.context_for(job, *bounds_for(job, phase));
}

/// Only a better program is taken, so the anytime search disturbs no proof that it does not shorten.
void Explorer::take(const std::optional<AnytimeRunner::Find>& find) {
  if (!find || combiner_.objective().compare(find->program, combiner_.best()) >= 0) return;
  run_.tally.note(prune::Pruner::anytime);
  for (const Candidate& rule : find->rules) combiner_.add(rule);
  combiner_.offer(find->program);
}

/// A union with an inventing program may still hold any single rule.
bool Explorer::is_ruled_out(const prune::Job& job) const {
  return !wants_plain_programs_ &&
         (job.single_rule() ? job.role != prune::Role::whole && problem_.space.invented_arity == 0
                            : has_one_head(job.shape));
}

void Explorer::rule_out_plain_programs() {
  wants_plain_programs_ = false;
  roster_.drop_if([&](const prune::Job& job) { return is_ruled_out(job); });
  std::erase_if(families_, [&](const auto& entry) { return is_ruled_out(entry.second.job()); });
}

void Explorer::open_programs(const Request& request) {
  std::vector<prune::Job> jobs;
  for (const Shape& shape : shapes_of_size(problem_, request.size)) {
    prune::Job job{shape, request.role, request.size, request.region};
    if (job.rules() < request.least_rules || job.rules() > request.most_rules || is_ruled_out(job)) continue;
    const bool lacks_room = job.role == prune::Role::whole && !strategy_.aim.has_room(problem_.space, shape);
    if (!run_.tally.note(prune::Pruner::sizes_alone, lacks_room)) jobs.push_back(std::move(job));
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
  job.shape = worker_.regions().space_of(job).rule_shape(request.size - 1);
  if (is_ruled_out(job)) return;
  // Where every model leads to a family, the solver need not pad a new stem to the full length.
  job.shape[0].at_most = options_.pruning.batch && request.size > 1 && problem_.background.all_calls_exact &&
                         worker_.regions().bias_of(job.shape).constraints.survives_dropping;
  const auto disjuncts = families_.find(prune::Role::disjunct);
  if (narrows_disjuncts(request.role) && !families_.contains(request.role) && disjuncts != families_.end()) {
    families_.emplace(request.role, disjuncts->second.branch());
    roster_.branch(prune::Role::disjunct, request.role);
  }
  families_.try_emplace(request.role, problem_, problem_.memory).first->second.start_size(job);
  roster_.add_rules(job);
}

bool Explorer::exhaust(const Pass& pass, Phase& phase) {
  open(pass);
  pauses_at(UINT64_MAX, pass, phase);
  return close(pass);
}

void Explorer::open(const Pass& pass) {
  size_ = std::min(pass.size, problem_.space.largest());
  for (const Request& request : pass.requests)
    request.most_rules == 1 ? open_rules(request) : open_programs(request);
  bounds_.clear();
  executor_->begin({options_.pruning.batch, std::exchange(first_positives_, std::nullopt)});
}

bool Explorer::pauses_at(uint64_t last_step, const Pass& pass, Phase& phase) try {
  return run_rounds(last_step, pass, phase);
} catch (...) {
  executor_->abandon();
  throw;
}

bool Explorer::close(const Pass& pass) {
  const bool exhausted = !has_work();
  executor_->abandon();
  check_trust();
  bounds_.clear();
  roster_.clear();
  for (const Request& request : pass.requests) {
    const auto families = families_.find(request.role);
    if (families != families_.end() && families->second.overflowed()) forget_families(request.role);
  }
  return exhausted;
}

bool Explorer::has_work() const {
  return !roster_.empty() || executor_->rounds_under_way() > 0 ||
         std::ranges::any_of(families_, [](const auto& entry) { return entry.second.has_due(); });
}

bool Explorer::run_rounds(uint64_t last_step, const Pass& pass, Phase& phase) try {
  while (phase.wants(pass.size) && has_work()) {
    if (steps_ >= last_step && executor_->rounds_under_way() == 0) return true;
    // At first each round changes so much that it is better to wait for it.
    const size_t at_once =
        executor_->width() > 1 && steps_ >= 4 * problem_.memory.unshared_steps ? tuning::rounds_at_once : 1;
    while (steps_ < last_step && executor_->rounds_under_way() < at_once) {
      Round round = plan_round(phase, at_once);
      if (round.pieces.empty() && executor_->rounds_under_way() > 0) break;
      executor_->submit(std::move(round));
    }
    merge_round(pass, phase);
    throw_if_stopped(options_.stop);
    if (anytime_) take(anytime_->exchange(pace_, combiner_.best(), size_));
    combine(effort_after_round());
    check_trust();
    // The anytime search can grow all that the rest would bring, except for recursive and inventing programs.
    if (dropped_candidates_ && anytime_ && !problem_.space.has_programs()) throw ProofLost();
    if (strategy_.only_for_proof && (dropped_candidates_ || combiner_.lacks_room())) throw ProofLost();
  }
  return false;
} catch (const Cancelled&) {
  // The work under way has ended too, and may have found something.
  while (executor_->rounds_under_way() > 0) merge_round(pass, phase);
  throw;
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
  worker_.checker().forget();
  worker_.checker().review_testers(worker_.threads());
}

Round Explorer::plan_round(const Phase& phase, size_t at_once) {
  const bool crowded =
      std::ranges::any_of(families_, [](const auto& entry) { return entry.second.is_crowded(); });
  std::vector<Piece> pieces = crowded ? std::vector<Piece>() : roster_.next_turns(at_once > 1);
  Known known{store_.view(), {}, {}};
  for (auto& [role, families] : families_) {
    known.stems.emplace(role, families.known());
    for (family::Family& family :
         families.take_some(roster_.has_rules_for(role), executor_->width(), at_once))
      pieces.push_back({families.job(), std::move(family)});
  }
  for (const Piece& piece : pieces)
    known.bounds.try_emplace(bounds_key(piece.job), bounds_for(piece.job, phase));
  return {std::make_shared<Known>(std::move(known)), std::move(pieces)};
}

void Explorer::merge_round(const Pass& pass, Phase& phase) {
  std::vector<Report> reports = executor_->take([&] { report_progress(); });
  const Timing timing(statistics_.seconds.combine);
  for (Report& report : reports) {
    if (report.failure) std::rethrow_exception(report.failure);
    merge(report);
    phase.keep(std::move(report.findings.candidates));
    // How far the later turns have come depends on timing. The pass is over, so nothing in them is needed.
    if (report.has_answer && !phase.wants(pass.size)) return;
  }
  if (options_.stop.stop_requested()) return;
  const size_t threads = executor_->width();
  const size_t busy = threads_for_families(reports);
  pace_ += steps_of_one_thread(reports, threads);
  const auto loops = static_cast<size_t>(
      std::ranges::count_if(reports, [](const Report& report) { return report.loop.has_value(); }));
  for (auto& entry : families_) entry.second.pace(loops > 0 && busy + loops < threads);
  const auto has_large = [](const auto& entry) { return entry.second.has_large(); };
  roster_.review(reports, std::ranges::any_of(families_, has_large) ? threads : busy);
}

/// All but the candidates.
void Explorer::merge(Report& report) {
  family::Findings& findings = report.findings;
  prune::accumulate(statistics_, findings.statistics);
  steps_ += findings.steps;
  show_steps(findings, report.job);
  dropped_candidates_ = dropped_candidates_ || findings.dropped_candidates;
  if (!options_.stop.stop_requested() && report.job.single_rule())
    families_.at(report.job.role).merge(findings, report.loop.has_value());
  for (size_t at = 0; at < findings.constraints.size(); ++at) {
    const ConstraintStore::Entry entry{std::move(findings.constraints[at]), report.loop.value_or(SIZE_MAX),
                                       report.hashes[at]};
    if (!store_.add(entry)) continue;
    statistics_.musps += entry.constraint.musp ? 1 : 0;
    run_.observer.on_constraint(entry.constraint);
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
  worker_.checker().tester().load(program);
  eval::TestResult result =
      worker_.checker().tester().test(combiner_.objective().tolerance(), options_.functional_test);
  if (!result.accepted ||
      !problem_.space.rule_bounds.admits(result.positives.count(), result.negatives.count()))
    return std::nullopt;

  if (options_.observer) narrowing_.note(program);
  return Candidate(std::move(program), std::move(result.positives), std::move(result.negatives));
}

bool Explorer::offer_complete(Program program) {
  if (is_excluded(problem_.space, narrowing_.all(), program)) return false;
  if (options_.observer) narrowing_.note(program);
  combiner_.offer(
      {std::move(program), Bitset(problem_.positives.size(), true), Bitset(problem_.negatives.size())});
  report_progress();
  return true;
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
