#include "search/worker.hpp"

#include <malloc.h>
#include <tbb/task_arena.h>

#include <utility>

namespace musper::search {

Worker::Worker(const eval::Problem& problem, LearnOptions options, prune::Tally& tally, Watchdog& watchdog)
    : problem_(problem),
      options_(std::move(options)),
      tally_(tally),
      watchdog_(watchdog),
      threads_(static_cast<size_t>(tbb::this_task_arena::max_concurrency())) {}

void Worker::begin(const Setup& setup) {
  abandoned_ = false;
  answered_.reset();
  options_.pruning.batch = setup.batch;
  if (setup.first_positives) checker_.start_with(*setup.first_positives);
  checker_.review_testers(threads_);
}

prune::Context Worker::context_for(const prune::Job& job, const prune::Bounds& bounds) {
  return {
      problem_, options_, checker_, caches_, tally_, job, regions_.space_of(job), regions_.bias_of(job.shape),
      bounds};
}

Worker::Kept& Worker::kept(size_t loop) {
  const std::lock_guard lock(access_);
  return loops_[loop];
}

void Worker::close(size_t loop) {
  std::unique_lock lock(access_);
  const auto closed = loops_.extract(loop);
  // Freeing a solver takes a while.
  lock.unlock();
}

bool Worker::is_answered(Report& report) {
  const std::vector<combine::Candidate>& found = report.findings.candidates;
  report.has_answer = report.job.role == prune::Role::whole && !options_.noisy && !options_.all_optimal &&
                      !found.empty() && found.back().tp == std::ssize(problem_.positives) &&
                      found.back().size <= report.job.size;
  const std::lock_guard lock(access_);
  if (report.has_answer) answered_ = std::min(answered_.value_or(report.ticket), report.ticket);
  return report.has_answer ||
         (answered_ && answered_->round == report.ticket.round && *answered_ < report.ticket);
}

void Worker::work_on(Piece& piece, Report& report) {
  const Known& known = *piece.known;
  const prune::Context context = context_for(report.job, *known.bounds.at(bounds_key(report.job)));
  if (auto* const family = std::get_if<family::Family>(&piece.work))
    return family::settle(context, known.stems.at(report.job.role), std::move(*family), report.findings);
  const Turn& turn = std::get<Turn>(piece.work);
  Kept& own = kept(turn.loop.number);
  if (std::exchange(own.broken, true)) return;
  report.state = own.loop.run(
      context, known.constraints, turn, [&] { return is_answered(report) || abandoned_; }, report.findings);
  own.broken = false;
}

Report Worker::run(Piece piece) {
  Report report{piece.ticket, std::move(piece.job)};
  if (const Turn* const turn = std::get_if<Turn>(&piece.work)) report.loop = turn->loop.number;
  try {
    try {
      if (!abandoned_ && !options_.stop.stop_requested()) work_on(piece, report);
    } catch (const Cancelled&) {
      // The explorer sees the stop for itself.
    }
    // So their rows count for as much against the budget whether or not they have been sent to another rank.
    for (family::Family& family : report.findings.unfinished) {
      if (family.positives) family.positives->shrink();
      if (family.negatives) family.negatives->shrink();
    }
    prune::Constraints& constraints = report.findings.constraints;
    std::erase_if(constraints,
                  [](const prune::Constraint& own) { return own.scope == prune::Scope::own_job; });
    std::ranges::transform(constraints, std::back_inserter(report.hashes), ConstraintStore::hash_of);
    const bool short_of_memory = watchdog_.take_memory_warning();
    if (short_of_memory) checker_.forget();
    checker_.review_tester(threads_);
    if (short_of_memory) malloc_trim(0);
  } catch (...) {
    report.failure = std::current_exception();
  }

  return report;
}

}  // namespace musper::search
