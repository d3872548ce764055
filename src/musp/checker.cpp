#include "musp/checker.hpp"

#include <numeric>

#include "logic/canonical.hpp"

namespace musper::musp {

Checker::Checker(const eval::Problem& problem, std::stop_token stop)
    : problem_(problem), stop_(std::move(stop)) {
  scans_.limit(problem.memory.tests, problem.positives.size() / 4);
  start_with(Bitset(problem.positives.size()));
}

void Checker::start_with(const Bitset& positives) {
  order_.resize(positives.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_partition(order_.begin(), order_.end(),
                        [&](uint32_t example) { return positives.test(example); });
  scans_.clear();
}

eval::Tester& Checker::tester() {
  Own& own = testers_.local();
  if (!own.tester) own = {std::make_unique<eval::Tester>(problem_, stop_), generation_};
  return *own.tester;
}

std::optional<bool> Checker::verdict(const Scan& scan, const Failure& failure) {
  if (scan.tested == scan.entailed.size()) return failure(scan.entailed);
  if (scan.tested > 0 && !failure(scan.entailed)) return false;
  if (failure(scan.possible)) return true;
  return std::nullopt;
}

/// A subprogram that has lost the literal which bound a call's input makes that call for every value. It is
/// in no space, and seldom fails.
uint64_t Checker::budget_for(const Program& program) const {
  const auto lacks_inputs = [&](const Rule& rule) {
    return !is_subset(rule.body_vars(), problem_.space.bound_by(rule, rule.head.vars()));
  };
  const uint64_t whole = problem_.background.budgets.example;
  return program.size() > 1 && std::ranges::any_of(program, lacks_inputs) ? whole / tuning::undirected_share
                                                                          : whole;
}

void Checker::advance(Scan& scan, eval::Tester& loaded, uint64_t budget) const {
  const size_t all = problem_.positives.size();
  const size_t longest = loaded.shares_work() && scan.tested >= 8
                             ? 4 * scan.tested
                             : std::clamp<size_t>(scan.tested, 1, 4 + scan.tested / 4);
  const size_t end = std::min(all, scan.tested + longest);
  loaded.restart();
  for (; scan.tested < end; ++scan.tested) {
    const size_t example = order_[scan.tested];
    const eval::Truth truth = loaded.could_entail(problem_.positives, example, budget);
    if (truth == eval::Truth::yes) scan.entailed.set(example);
    if (truth == eval::Truth::no) scan.possible.reset(example);
    if (truth != eval::Truth::unknown) continue;
    // The remaining examples would most likely use up their budgets too.
    scan.entailed = scan.possible;
    scan.tested = all;
    return;
  }
}

bool Checker::refuted(const Program& headless) {
  if (const std::optional<bool> known = refutations_.find(headless)) return *known;
  tester().load(headless);
  const bool unsatisfiable = !tester().could_be_satisfied();
  note({}, tester().oracle().cuts_matter());
  refutations_.store(headless, unsatisfiable);
  return unsatisfiable;
}

bool Checker::fails(const Program& program, const Failure& failure) {
  const Program key = canonical(program);
  if (key[0].headless()) return refuted(key);
  std::optional<Scan> scan = scans_.find(key);
  if (!scan) scan = Scan{Bitset(order_.size()), Bitset(order_.size(), true)};
  std::optional<bool> answer = verdict(*scan, failure);
  if (answer) return *answer;
  eval::Tester& own = tester();
  own.load(key);
  for (const uint64_t budget = budget_for(key); !answer;) {
    advance(*scan, own, budget);
    answer = verdict(*scan, failure);
  }
  // This thread may only be helping another, and have no review of its own for a long time.
  note({}, own.oracle().cuts_matter());
  scans_.store(key, std::move(*scan));
  return *answer;
}

void Checker::review(Own& own, size_t threads) {
  if (!own.tester) return;
  const eval::Oracle& oracle = own.tester->oracle();
  note(oracle.troubles(), oracle.cuts_matter());
  if (own.generation != generation_ || oracle.footprint() >= problem_.memory.calls / sizeof(Term) / threads)
    own.tester.reset();
}

void Checker::review_tester(size_t threads) { review(testers_.local(), threads); }

void Checker::review_testers(size_t threads) {
  for (Own& own : testers_) review(own, threads);
}

void Checker::forget() {
  ++generation_;
  scans_.clear();
  refutations_.clear();
}

void Checker::note(const Troubles& troubles, bool cuts_matter) {
  if (cuts_matter) cuts_matter_ = true;
  if (troubles.empty()) return;
  const std::lock_guard lock(troubles_access_);
  troubles_.insert(troubles.begin(), troubles.end());
}

Troubles Checker::troubles() const {
  const std::lock_guard lock(troubles_access_);
  return troubles_;
}

}  // namespace musper::musp
