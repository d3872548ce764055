#include "anytime/composed_union.hpp"

#include "logic/canonical.hpp"
#include "logic/membership.hpp"

namespace musper::anytime {

ComposedUnion::ComposedUnion(const eval::Problem& problem, Screen& screen, std::stop_token stop,
                             uint64_t& steps)
    : problem_(problem), screen_(screen), stop_(std::move(stop)), steps_(steps) {
  open(0, {}, {});
}

/// Closes the later stages. The screen may have gained positives since `covered` was made.
void ComposedUnion::open(size_t stage, Program before, const Bitset& covered) {
  for (size_t later = stage; later < stages_.size(); ++later) stages_[later].search.reset();
  std::vector<size_t> missed;
  for (size_t at = 0; at < screen_.positives().size(); ++at) {
    if (at >= covered.size() || !covered.test(at)) missed.push_back(screen_.positives()[at]);
  }
  if (stage == stages_.size() || missed.empty()) return;
  stages_[stage].search =
      std::make_unique<CompositionSearch>(problem_, missed, problem_.memory.beam >> stage, stop_, steps_);
  stages_[stage].before = std::move(before);
  stages_[stage].covered = covered.count();
}

bool ComposedUnion::take(size_t stage, Rule rule, const Offer& offer) {
  rule = canonical(rule);
  if (objection_to(problem_.space, rule)) return false;
  Program program = stages_[stage].before;
  program.push_back(std::move(rule));
  // One that missed none may have failed its full test, so another such is no tie.
  const size_t missed = screen_.positives().size() - static_cast<size_t>(stages_[stage].covered);
  const std::optional<Bitset> covered = screen_.test(program, std::max<size_t>(missed, 1) - 1);
  if (!covered) return false;
  stages_[stage].covered = covered->count();
  offer(program, *covered);
  open(stage + 1, std::move(program), *covered);
  return true;
}

void ComposedUnion::run(uint64_t steps, int size, const Offer& offer) {
  std::optional<size_t> next;
  for (size_t stage = 0; stage < stages_.size() && stages_[stage].search; ++stage) {
    if (stages_[stage].search->has_smaller_than(size - size_of(stages_[stage].before)) &&
        (!next || stages_[stage].steps << stage < stages_[*next].steps << *next))
      next = stage;
  }
  if (!next) return;
  const uint64_t start = steps_;
  stages_[*next].search->run(steps, [&](Rule rule) { return take(*next, std::move(rule), offer); });
  stages_[*next].steps += steps_ - start;
}

}  // namespace musper::anytime
