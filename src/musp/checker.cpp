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
  std::unique_ptr<eval::Tester>& own = testers_.local();
  if (!own) own = std::make_unique<eval::Tester>(problem_, stop_);
  return *own;
}

std::optional<bool> Checker::verdict(const Scan& scan, const Failure& failure) {
  if (scan.tested == scan.entailed.size()) return failure(scan.entailed);
  if (scan.tested > 0 && !failure(scan.entailed)) return false;
  if (failure(scan.possible)) return true;
  return std::nullopt;
}

void Checker::advance(Scan& scan, eval::Tester& loaded) const {
  const size_t all = problem_.positives.size();
  const size_t longest = loaded.shares_work() && scan.tested >= 8
                             ? 4 * scan.tested
                             : std::clamp<size_t>(scan.tested, 1, 4 + scan.tested / 4);
  const size_t end = std::min(all, scan.tested + longest);
  loaded.restart();
  for (; scan.tested < end; ++scan.tested) {
    const size_t example = order_[scan.tested];
    const eval::Truth truth = loaded.could_entail(problem_.positives, example);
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
  while (!answer) {
    advance(*scan, own);
    answer = verdict(*scan, failure);
  }
  scans_.store(key, std::move(*scan));
  return *answer;
}

void Checker::shed(bool everything) {
  const size_t most_words = problem_.memory.calls / sizeof(Term);
  for (std::unique_ptr<eval::Tester>& own : testers_) {
    if (!own || (!everything && own->oracle().footprint() < most_words / testers_.size())) continue;
    troubles_.insert(own->oracle().troubles().begin(), own->oracle().troubles().end());
    cuts_matter_ = cuts_matter_ || own->oracle().cuts_matter();
    own.reset();
  }
  if (!everything) return;
  scans_.clear();
  refutations_.clear();
}

std::map<PredicateId, prolog::Run> Checker::troubles() {
  for (const std::unique_ptr<eval::Tester>& own : testers_) {
    if (own) troubles_.insert(own->oracle().troubles().begin(), own->oracle().troubles().end());
  }
  return troubles_;
}

bool Checker::cuts_matter() const {
  return cuts_matter_ ||
         std::ranges::any_of(testers_, [](const auto& own) { return own && own->oracle().cuts_matter(); });
}

}  // namespace musper::musp
