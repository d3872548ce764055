#include "search/search.hpp"

#include <malloc.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "combine/cover_formula.hpp"
#include "constants/fill.hpp"
#include "prune/rules.hpp"
#include "search/describe.hpp"
#include "search/exact_join.hpp"
#include "search/turns.hpp"

namespace musper::search {
namespace {

using Effort = combine::Combiner::Effort;

size_t thread_count() { return static_cast<size_t>(tbb::this_task_arena::max_concurrency()); }

/// Starts the tasks that are expected to take longest first, each on the next free thread. A task that is
/// cancelled just ends.
template <class Task>
void run_in_parallel(const std::vector<double>& expected_seconds, const Task& task) {
  const size_t count = expected_seconds.size();
  std::vector<size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t at) { return expected_seconds[at]; });
  std::atomic<size_t> next = 0;
  const auto work = [&](size_t /*worker*/) {
    try {
      for (size_t at = next++; at < count; at = next++) task(order[at]);
    } catch (const Cancelled&) {
      return;
    }
  };
  tbb::parallel_for(size_t{0}, std::min(count, thread_count()), work);
}

/// How many threads a round's families keep busy for as long as its loops run. The loops' findings come
/// first.
size_t threads_for_families(std::span<const family::Findings> findings, size_t loops) {
  uint64_t longest_turn = 1;
  uint64_t steps = 0;
  for (const family::Findings& turn : findings.first(loops))
    longest_turn = std::max(longest_turn, turn.steps);
  for (const family::Findings& settled : findings.subspan(loops)) steps += settled.steps;
  return steps / longest_turn;
}

}  // namespace

Search::Search(const eval::Problem& problem, LearnOptions options, Watchdog& watchdog)
    : problem_(problem),
      options_(std::move(options)),
      watchdog_(watchdog),
      budget_(problem.memory),
      combiner_(
          problem.space, {{}, Bitset(problem.positives.size()), Bitset(problem.negatives.size())}, options_,
          [this](Program program) { return test_union(std::move(program)); }, budget_),
      roster_(budget_, thread_count()) {}

Outcome Search::run(const std::optional<Candidate>& known) {
  if (known) combiner_.offer(*known);
  try {
    if (options_.anytime && anytime::Anytime::suits(problem_, options_))
      anytime_.emplace(problem_, options_, biases_.of(problem_.space.rule_shape(1)).constraints);
    add_background_constraints();
    for (int size = 1 + problem_.space.shortest_body(); is_wanted(size); ++size) {
      if (is_proved_on_few_positives(size)) return conclude_search();
      if (is_proved_by_dual_bound(size)) break;
      for (const Stage& stage : schedule_.stages(size, combiner_.best())) exhaust(stage);
      combine(Effort::thorough, options_.stop);
    }
    if (is_trust_refuted()) return conclude_search();
    families_.clear();
    checker_.shed(true);
    combine(Effort::exact, options_.stop);
    if (options_.join) search_joined_rules();
  } catch (const Cancelled&) {
    salvage();
    return conclude(watchdog_.reason());
  } catch (const std::bad_alloc&) {
    roster_.clear();
    checker_.shed(true);
    if (anytime_) take(anytime_->last_find());
    return conclude(Status::memory);
  }
  return conclude_search();
}

Outcome Search::conclude_search() {
  if (is_trust_refuted())
    return {Status::unproved, progress_.size, combiner_.best(), {}, statistics_, {}, true};
  if (combiner_.lacks_room() || parts_dropped_) return conclude(Status::memory);
  const bool complete = combiner_.best().tp == static_cast<int>(problem_.positives.size());
  return conclude(complete || options_.noisy ? Status::optimal : Status::incomplete);
}

bool Search::is_wanted(int size) const {
  if (is_trust_refuted()) return false;
  if (parts_) return size <= prune::largest_useful(problem_, options_, combiner_.best());
  return (!dual_bound_ || combiner_.version() == dual_bound_version_) &&
         schedule_.is_wanted(size, combiner_.best());
}

/// Goes through the sizes again. At each, the generator gives the parts that could be of use, and their
/// conjunctions of that size go to the combiner as any rule does.
void Search::search_joined_rules() {
  parts_.emplace(problem_.space);
  // A constraint of the bias may admit a body and not its pieces.
  part_space_.unsplit = problem_.files.bias.constraints.empty();
  // What was learned about rules need not hold of parts, and a family keeps only its consistent rules.
  store_ = ConstraintStore(budget_.constraints);
  roster_ = Roster(budget_, thread_count());
  options_.pruning.batch = false;
  add_background_constraints();
  bool unfinished = true;
  for (int size = 2; is_wanted(size) && (unfinished || size <= problem_.space.largest()); ++size) {
    if (size <= problem_.space.largest()) exhaust(Schedule::conjuncts(size));
    const prune::Job job{problem_.space.rule_shape(size - 1), prune::Role::part, size};
    bounds_.clear();
    prune::Findings findings;
    const auto keep_findings = [&] {
      prune::accumulate(statistics_, findings.statistics);
      for (Candidate& rule : findings.candidates) combiner_.add(std::move(rule));
    };
    try {
      unfinished = join_exactly(context_for(job), parts_->members(), findings);
    } catch (const Cancelled&) {
      keep_findings();
      throw;
    }
    keep_findings();
    combine(Effort::thorough, options_.stop);
  }
  combine(Effort::exact, options_.stop);
}

void Search::add_background_constraints() {
  prune::Constraints first;
  if (options_.pruning.bk) prune::apply<prune::BeforeSearch>(checker_, options_, first);
  for (const prune::Constraint& constraint : first) store_.add(constraint);
}

prune::Context Search::context_for(const prune::Job& job) {
  const auto bounds =
      bounds_.try_emplace({job.role, job.size, job.single_rule()}, problem_, options_, combiner_, job.role,
                          job.size, job.single_rule(), dual_bound_, counted_);
  return {problem_, options_, checker_, caches_, job, bounds.first->second};
}

/// Only a better program is taken, so the anytime search disturbs no proof that it does not shorten.
void Search::take(const std::optional<AnytimeRunner::Find>& find) {
  if (!find || combiner_.objective().compare(find->program, combiner_.best()) >= 0) return;
  for (const Candidate& rule : find->rules) combiner_.add(rule);
  combiner_.offer(find->program);
}

void Search::open_programs(const Request& request) {
  std::vector<prune::Job> jobs;
  for (const Shape& shape : shapes_of_size(problem_, request.size)) {
    if (shape.size() >= request.least_rules && shape.size() <= request.most_rules)
      jobs.push_back({shape, request.role, request.size, &biases_.of(shape),
                      request.joins_only ? &plain_space_ : &generated_space_, request.joins_only});
  }
  const Timing timing(statistics_.seconds.constrain);
  empty_slots_.sift(jobs, store_, options_);
  for (prune::Job& job : jobs) roster_.add_programs(std::move(job));
}

void Search::open_rules(const Request& request) {
  if (!problem_.space.has_rules_of(request.size)) return;
  const Space& space = parts_ ? part_space_ : generated_space_;
  Shape shape = space.rule_shape(request.size - 1);
  const prune::ShapeBias& bias = biases_.of(shape);
  // Where every model leads to a family, the solver need not pad a new stem to the full length.
  shape[0].at_most = family::is_enabled(options_) && problem_.background.all_calls_exact &&
                     bias.constraints.survives_dropping;
  const prune::Job job{std::move(shape), request.role, request.size, &bias, &space};
  // What the parts' families have shown holds of improvements too, so those go on from there.
  const auto parts = families_.find(prune::Role::part);
  if (request.role == prune::Role::improvement && !families_.contains(request.role) &&
      parts != families_.end()) {
    families_.emplace(request.role, parts->second.branch());
    roster_.branch(prune::Role::part, request.role);
  }
  families_.try_emplace(request.role, problem_, budget_).first->second.start_size(job);
  roster_.add_rules(job);
}

void Search::exhaust(const Stage& stage) {
  progress_.size = std::min(stage.size, problem_.space.largest());
  for (const Request& request : stage.requests)
    request.most_rules == 1 ? open_rules(request) : open_programs(request);
  bounds_.clear();
  const auto has_due = [](const auto& entry) { return entry.second.has_due(); };
  while (is_wanted(stage.size) && (!roster_.empty() || std::ranges::any_of(families_, has_due))) {
    run_round();
    if (anytime_) take(anytime_->exchange(exact_steps_));
    combine(effort_after_round(), options_.stop);
    const bool short_of_memory = watchdog_.take_memory_warning();
    checker_.shed(short_of_memory);
    if (short_of_memory) malloc_trim(0);
  }
  roster_.clear();
  for (const Request& request : stage.requests) {
    const auto families = families_.find(request.role);
    if (families != families_.end() && families->second.overflowed()) restart(request.role);
  }
}

/// Under noise a size may last until the time is up, and local search needs its restarts before then.
Effort Search::effort_after_round() {
  constexpr uint64_t about_a_second = 100'000'000;
  if (!options_.noisy || exact_steps_ < thorough_at_ + about_a_second + thorough_at_ / 16)
    return Effort::light;
  thorough_at_ = exact_steps_;
  return Effort::thorough;
}

/// Forgets the role's families, so that its generator gives their stems again.
void Search::restart(prune::Role role) {
  families_.erase(role);
  roster_.restart(role);
  store_.forget_if([&](const prune::Constraint& known) {
    return known.role == role && known.excluded.kind == prune::Kind::family;
  });
}

void Search::run_round() {
  if (std::exchange(bounds_version_, combiner_.version()) != combiner_.version()) bounds_.clear();
  constexpr double report_seconds = 0.05;
  const double seconds_per_solution = 1e-8 * static_cast<double>(problem_.positives.size());
  std::vector<family::Family> due;
  std::vector<prune::Context> contexts;
  const bool crowded =
      std::ranges::any_of(families_, [](const auto& entry) { return entry.second.is_crowded(); });
  const std::span<Loop> loops = crowded ? std::span<Loop>() : roster_.fill();
  const std::vector<size_t> turns = turns_of(loops);
  std::vector<double> expected_seconds;
  for (const Loop& loop : loops) {
    contexts.push_back(context_for(loop.job()));
    expected_seconds.push_back(loop.expected_seconds());
  }
  for (auto& [role, families] : families_) {
    std::vector<family::Family> taken = families.take_some(roster_.has_rules_for(role));
    due.reserve(due.size() + taken.size());
    for (family::Family& family : taken) {
      expected_seconds.push_back(seconds_per_solution * family.rank.solutions);
      due.push_back(std::move(family));
      contexts.push_back(context_for(families.job()));
    }
  }
  std::vector<family::Findings> findings(contexts.size());
  const std::thread::id caller = std::this_thread::get_id();
  std::exception_ptr from_callback;
  Stopwatch since_report;
  run_in_parallel(expected_seconds, [&](size_t at) {
    // A round can take minutes, in which the anytime search gets ahead.
    if (std::this_thread::get_id() == caller && !from_callback && since_report.seconds() > report_seconds) {
      since_report = {};
      try {
        report_progress();
      } catch (...) {
        from_callback = std::current_exception();
      }
    }
    if (at < loops.size())
      return loops[at].run(contexts[at], store_, roster_.share(), turns[at], findings[at]);
    family::Family& family = due[at - loops.size()];
    if (generated_space_.skeletons) return constants::settle(contexts[at], std::move(family), findings[at]);
    family::settle(contexts[at], families_.at(contexts[at].job.role).known(), std::move(family),
                   findings[at]);
  });
  if (from_callback) std::rethrow_exception(from_callback);
  const Timing timing(statistics_.seconds.combine);
  for (size_t at = 0; at < findings.size(); ++at)
    merge(findings[at], contexts[at].job, at < loops.size() ? loops[at].number() : SIZE_MAX);
  throw_if_stopped(options_.stop);
  const size_t busy = threads_for_families(findings, loops.size());
  for (auto& entry : families_) entry.second.pace(!loops.empty() && busy + loops.size() < thread_count());
  const auto has_dear = [](const auto& entry) { return entry.second.has_dear(); };
  roster_.review(std::ranges::any_of(families_, has_dear) ? thread_count() : busy);
}

void Search::merge(family::Findings& findings, const prune::Job& job, size_t loop) {
  prune::accumulate(statistics_, findings.statistics);
  exact_steps_ += findings.steps;
  if (job.single_rule()) families_.at(job.role).merge(findings, loop != SIZE_MAX);
  for (Candidate& candidate : findings.candidates)
    parts_ ? parts_->add(std::move(candidate)) : combiner_.add(std::move(candidate));
  if (parts_ && parts_->bytes() > budget_.parts) {
    parts_->halve();
    parts_dropped_ = true;
  }
  for (const prune::Constraint& constraint : findings.constraints) {
    if (constraint.scope == prune::Scope::own_job || !store_.add(constraint, loop) || !constraint.musp)
      continue;
    ++statistics_.musps;
    if (options_.on_musp) options_.on_musp(describe_musp(problem_, constraint.excluded.pattern));
  }
}

std::optional<Candidate> Search::test_union(Program program) {
  checker_.tester().load(program);
  eval::TestResult result =
      checker_.tester().test(options_.noisy ? INT32_MAX - 1 : 0, options_.functional_test);
  if (!result.accepted) return std::nullopt;
  return Candidate(std::move(program), std::move(result.positives), std::move(result.negatives));
}

void Search::combine(Effort effort, const std::stop_token& stop) {
  {
    const Timing timing(statistics_.seconds.combine);
    combiner_.combine(effort, stop);
  }
  report_progress();
}

void Search::report_progress() {
  if (!options_.on_progress) return;
  progress_.programs_tested = statistics_.programs_tested;
  const std::optional<Candidate> ahead = anytime_ ? anytime_->preview() : std::nullopt;
  const bool leads = ahead && combiner_.objective().compare(*ahead, combiner_.best()) < 0;
  const Candidate& best = leads ? *ahead : combiner_.best();
  // A new best program is strictly better, so it has another score.
  if (const Score score = score_of(problem_, best); std::exchange(progress_.score, score) != score)
    progress_.program = describe_program(problem_, best);
  options_.on_progress(progress_);
}

/// One last try with the candidates of the round that was cut short.
void Search::salvage() {
  constexpr double grace_seconds = 0.15;
  if (anytime_) take(anytime_->last_find());
  const Watchdog grace(grace_seconds, UINT64_MAX, {});
  combiner_.salvage(grace.token());
  try {
    if (!combiner_.rules().is_large()) combine(Effort::thorough, grace.token());
  } catch (const Cancelled&) {
    report_progress();
  }
}

Outcome Search::conclude(Status status) {
  anytime_.reset();
  if (options_.wcnf != nullptr) {
    const std::vector<Candidate>& rules = combiner_.rules().members();
    for (size_t at = 0; at < rules.size(); ++at) {
      *options_.wcnf << "c rule " << at + 1 << ' ' << describe_program(problem_, rules[at])[0] << '\n';
    }
    combine::CoverProblem{rules, combiner_.objective(), problem_.space.max_literals}.write_wcnf(
        *options_.wcnf);
  }
  return {status,           progress_.size,
          combiner_.best(), {combiner_.ties().begin(), combiner_.ties().end()},
          statistics_,      checker_.troubles()};
}

}  // namespace musper::search
