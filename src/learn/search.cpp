#include "learn/search.hpp"

#include <malloc.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "learn/background_lessons.hpp"
#include "learn/cover_formula.hpp"
#include "learn/describe.hpp"
#include "learn/family_search.hpp"

namespace musper::learning {
namespace {

using Effort = Combiner::Effort;

constexpr size_t no_lane = SIZE_MAX;

/// Starts the tasks in order, each on the next free thread. A task that is cancelled just ends.
template <class Task>
void run_in_parallel(size_t count, const Task& task) {
  std::atomic<size_t> next = 0;
  const auto work = [&](size_t /*worker*/) {
    try {
      for (size_t at = next++; at < count; at = next++) task(at);
    } catch (const Cancelled&) {
      return;
    }
  };
  tbb::parallel_for(size_t{0}, std::min(count, static_cast<size_t>(tbb::this_task_arena::max_concurrency())),
                    work);
}

}  // namespace

Search::Search(const eval::Problem& problem, const LearnOptions& options, Watchdog& watchdog)
    : problem_(problem),
      options_(options),
      watchdog_(watchdog),
      checker_(problem, options.stop),
      biases_(problem, options.stop),
      combiner_(checker_, options),
      staggered_(options.pruning.bound && problem.space.has_programs()) {}

Outcome Search::run() {
  try {
    for (Lesson& lesson : background_lessons(checker_, options_)) log_.add(std::move(lesson), no_lane);
    for (size_ = 2; worth_searching() && !proved_by_prices(); ++size_) {
      scout();
      exhaust(open_jobs());
      combine(Effort::thorough, options_.stop);
    }
    combine(Effort::exact, options_.stop);
  } catch (const Cancelled&) {
    salvage();
    return conclude(watchdog_.reason());
  } catch (const std::bad_alloc&) {
    lanes_.clear();
    checker_.shed(true);
    return conclude(Status::memory);
  }
  if (!combiner_.rules().intact()) return conclude(Status::memory);
  const bool complete = combiner_.best().tp == static_cast<int>(problem_.positives.size());
  return conclude(complete || options_.noisy ? Status::optimal : Status::incomplete);
}

// A part needs another rule, of two literals or more, to make a program. Parts of three or more rules are
// many and seldom of use, and no proof rests on their unions, so they wait longer.
int Search::lag(int rules) const { return !staggered_ ? 0 : rules <= 2 ? 2 : 4; }

bool Search::worth_searching() const {
  if (prices_ && combiner_.version() != priced_version_) return false;
  const int useful = largest_useful(problem_, options_, combiner_.best());
  // While only max_literals bounds the size, a lone part may be the best that there is.
  const int longest = lag(problem_.space.max_rules);
  return size_ - (useful == problem_.space.max_literals ? longest : 0) <= useful &&
         size_ - longest <= problem_.space.largest();
}

/// Programs that need resolution are slow to test and seldom the answer. So the others are searched a size
/// ahead, which finds the usual answer early and proves nothing.
void Search::scout() {
  if (!staggered_ || problem_.background.all_calls_exact) return;
  ++size_;
  exhaust(open_programs(Aim::whole, size_, plain_space_));
  --size_;
}

/// Searches all the remaining sizes for a bargain. One that turns up joins the pool and changes the prices.
bool Search::proved_by_prices() {
  constexpr int attempts = 4;
  const Candidate& best = combiner_.best();
  const bool complete =
      best.tp == static_cast<int>(problem_.positives.size()) - problem_.contradicted.count();
  const bool unions_only = !options_.noisy && !options_.all_optimal && !problem_.space.has_programs();
  // Once there is no room for two new rules, the plain bound is as tight.
  for (int attempt = 0;
       attempt < attempts && options_.pruning.bound && unions_only && complete && 2 * size_ < best.size;
       ++attempt) {
    prices_ = Prices::find(combiner_.rules().members(), best.size, options_.stop);
    if (!prices_) return false;
    priced_version_ = combiner_.version();
    const int first = size_;
    for (; worth_searching(); ++size_) exhaust(open_jobs());
    size_ = first;
    prices_.reset();
    if (combiner_.version() == priced_version_) return true;
    rule_searches_.erase(Aim::bargain);
    log_.forget(Aim::bargain);
    combine(Effort::thorough, options_.stop);
  }
  return false;
}

std::deque<Job> Search::open_programs(Aim aim, int size, const Space& space) {
  std::deque<Job> jobs;
  for (Shape& shape : shapes_of_size(problem_, size)) {
    const auto rules = static_cast<int>(shape.size());
    if (rules == 1 || (aim == Aim::part && size != size_ - lag(rules))) continue;
    const ShapeBias& bias = biases_.of(shape);
    jobs.push_back({std::move(shape), aim, size, &bias, &space});
  }
  return jobs;
}

/// The likeliest to end the search come first.
std::deque<Job> Search::open_jobs() {
  std::deque<Job> jobs;
  const auto append = [&](Aim aim, int size) {
    for (Job& job : open_programs(aim, size, problem_.space)) jobs.push_back(std::move(job));
  };
  open_rule_job(prices_ ? Aim::bargain : Aim::part, size_ - lag(1), jobs);
  if (staggered_) {
    open_rule_job(Aim::whole, size_, jobs);
    append(Aim::whole, size_);
    append(Aim::part, size_ - lag(2));
  }
  append(Aim::part, size_ - lag(3));
  return jobs;
}

void Search::open_rule_job(Aim aim, int size, std::deque<Job>& jobs) {
  RuleSearch& rules = rule_searches_[aim];
  std::deque<Family> unfinished = std::exchange(rules.later, {});
  rules.kept_bytes = 0;
  if (!problem_.space.has_rules_of(size)) return;
  Shape shape = problem_.space.rule_shape(size - 1);
  const ShapeBias& bias = biases_.of(shape);
  // Where every model leads to a family, the solver need not pad a new stem to the full length.
  shape[0].at_most =
      uses_families(options_) && problem_.background.all_calls_exact && bias.constraints.survives_dropping;
  rules.job = {std::move(shape), aim, size, &bias, &problem_.space};
  rules.due = std::move(unfinished);
  if (rules.stems_left) jobs.push_back(rules.job);
}

bool Search::families_due() const {
  return std::any_of(rule_searches_.begin(), rule_searches_.end(),
                     [](const auto& entry) { return !entry.second.due.empty(); });
}

void Search::exhaust(std::deque<Job> waiting) {
  const auto most_lanes = static_cast<size_t>(std::max(8, 2 * tbb::this_task_arena::max_concurrency()));
  prospects_.clear();
  while (worth_searching() && (!waiting.empty() || !lanes_.empty() || families_due())) {
    for (; lanes_.size() < most_lanes && !waiting.empty(); waiting.pop_front()) {
      lanes_.emplace_back(std::move(waiting.front()), lanes_opened_++);
    }
    run_round();
    for (const Lane& lane : lanes_) {
      if (lane.final()) rule_searches_[lane.job().aim].stems_left = false;
    }
    std::erase_if(lanes_, [](const Lane& lane) { return lane.exhausted(); });
    combine(Effort::light, options_.stop);
    tidy_memory();
  }
  lanes_.clear();
}

const Prospects& Search::prospects(const Job& job) {
  return prospects_
      .try_emplace({job.aim, job.size, job.single_rule()}, problem_, options_, combiner_, job.aim, job.size,
                   job.single_rule(), prices_)
      .first->second;
}

void Search::run_round() {
  if (std::exchange(prospects_version_, combiner_.version()) != combiner_.version()) prospects_.clear();
  constexpr size_t most_families = 128;
  std::vector<Family> families;
  std::vector<Context> contexts;
  const auto add_context = [&](const Job& job) {
    contexts.push_back({problem_, options_, checker_, job, prospects(job)});
  };
  for (const Lane& lane : lanes_) add_context(lane.job());
  for (auto& [aim, rules] : rule_searches_) {
    for (size_t taken = 0; taken < most_families && !rules.due.empty(); ++taken, rules.due.pop_front()) {
      families.push_back(std::move(rules.due.front()));
      add_context(rules.job);
    }
  }
  std::vector<Findings> findings(contexts.size());
  run_in_parallel(contexts.size(), [&](size_t at) {
    if (at < lanes_.size()) return lanes_[at].run(contexts[at], log_, memory_, findings[at]);
    search_family(contexts[at], std::move(families[at - lanes_.size()]), findings[at]);
  });
  const Stopwatch timing(statistics_.seconds.combine);
  for (size_t at = 0; at < findings.size(); ++at) {
    merge(findings[at], contexts[at].job, at < lanes_.size() ? lanes_[at].number() : no_lane);
  }
  throw_if_stopped(options_.stop);
}

void Search::merge(Findings& findings, const Job& job, size_t lane) {
  accumulate(statistics_, findings.statistics);
  for (Candidate& candidate : findings.candidates) combiner_.add(std::move(candidate));
  for (Family& family : findings.families) rule_searches_[job.aim].due.push_back(std::move(family));
  for (Family& family : findings.unfinished) {
    constexpr size_t most_kept_bytes = size_t{128} << 20U;
    if (rule_searches_[job.aim].kept_bytes + family.bytes() > most_kept_bytes)
      family.positives = family.negatives = std::nullopt;
    rule_searches_[job.aim].kept_bytes += family.bytes();
    rule_searches_[job.aim].later.push_back(std::move(family));
  }
  for (Lesson& lesson : findings.lessons) {
    if (lesson.shapes == Lesson::Shapes::none || !log_.add(std::move(lesson), lane)) continue;
    const Lesson& logged = log_.entries().back().lesson;
    statistics_.musps += logged.musp ? 1 : 0;
    if (logged.musp && options_.on_musp) options_.on_musp(describe_musp(problem_, logged.constraint.pattern));
  }
}

void Search::combine(Effort effort, const std::stop_token& stop) {
  {
    const Stopwatch timing(statistics_.seconds.combine);
    combiner_.combine(effort, stop);
  }
  report_progress();
}

void Search::report_progress() {
  if (!options_.on_progress) return;
  progress_.size = std::min(size_, problem_.space.largest());
  progress_.programs_tested = statistics_.programs_tested;
  progress_.score = score_of(problem_, combiner_.best());
  if (reported_ != combiner_.best().program) {
    reported_ = combiner_.best().program;
    progress_.program = describe_program(problem_, reported_);
  }
  options_.on_progress(progress_);
}

void Search::tidy_memory() {
  const bool short_of_memory = watchdog_.take_memory_warning();
  checker_.shed(short_of_memory);
  if (short_of_memory) malloc_trim(0);
}

/// One last try with the candidates of the round that was cut short.
void Search::salvage() {
  constexpr double grace_seconds = 0.15;
  const Watchdog grace(grace_seconds, UINT64_MAX, {});
  try {
    combine(Effort::thorough, grace.token());
  } catch (const Cancelled&) {
    report_progress();
  }
}

Outcome Search::conclude(Status status) {
  if (options_.wcnf != nullptr) {
    const std::vector<Candidate>& rules = combiner_.rules().members();
    for (size_t at = 0; at < rules.size(); ++at) {
      *options_.wcnf << "c rule " << at + 1 << ' ' << describe_program(problem_, rules[at].program)[0]
                     << '\n';
    }
    CoverProblem{rules, options_.noisy, problem_.space.max_literals}.write_wcnf(*options_.wcnf);
  }
  return {status,           std::min(size_, problem_.space.largest()),
          combiner_.best(), {combiner_.ties().begin(), combiner_.ties().end()},
          statistics_,      checker_.troubles()};
}

}  // namespace musper::learning
