#include "family/noisy_walk.hpp"

#include <algorithm>

namespace musper::family {

bool NoisyWalk::run() {
  const eval::Problem& problem = context_.problem;
  if (open_.none()) return true;
  const Bitset all(problem.positives.size(), true);
  Level& root = level(0);
  if (const Bitset& counted = context_.bounds.sample().positives; !family_.positives && counted != all) {
    // The other positives matter only to the rules that are kept.
    std::optional<eval::Rows> rows = rows_of(problem.positives, counted);
    if (!rows) return false;
    root.positives = std::move(*rows);
    unseen_ = all - counted;
    narrow();
    unseen_.clear();
    if (open_.none()) return true;
  }
  if (!family_.positives) family_.positives = rows_of(problem.positives, all);
  if (!family_.positives) return false;
  root.positives = std::move(*family_.positives);
  narrow();
  if (open_.none()) return true;
  if (!family_.negatives)
    family_.negatives = rows_of(problem.negatives, Bitset(problem.negatives.size(), true));
  if (!family_.negatives) return false;
  root.negatives = std::move(*family_.negatives);
  for (eval::Rows* rows : {&root.positives, &root.negatives}) {
    if (room() > 1) rows->keep_maximal(open_);
    if (room() > 1) rows->find_twins();
  }
  visit(0, open_);
  family_.positives = std::move(root.positives);
  family_.negatives = std::move(root.negatives);
  return !is_full();
}

bool NoisyWalk::is_full() const {
  constexpr size_t most_bytes = size_t{48} << 20U;
  return combine::bytes_of(findings_.candidates) > most_bytes;
}

void NoisyWalk::offer(const Bitset& positives, const Bitset& negatives) {
  const auto replaces_it = [&](const combine::Candidate& shorter) {
    return objective_.replaces(shorter, positives, negatives, rule_.size());
  };
  if (std::any_of(ancestors_.begin(), ancestors_.end(), replaces_it)) return;
  if (!context_.bounds.is_dominated(positives, negatives) && !repairs())
    findings_.candidates.emplace_back(Program{canonical(rule_)}, positives, negatives);
}

/// Offers the rules that one more test completes, without selecting their rows.
void NoisyWalk::finish(Level& here, TestSet tests) {
  Bitset positives(context_.problem.positives.size());
  Bitset negatives(context_.problem.negatives.size());
  here.negatives_by_test.compute(here.negatives, negatives.size(), tests);
  TestSet(tests).for_each([&](size_t test) {
    if (!tests.test(test) || !push(test)) return;
    here.positives_by_test.read(test, positives);
    here.negatives_by_test.read(test, negatives);
    offer(positives, negatives);
    pop(test);
    drop_mirror_images(test, tests);
  });
}

void NoisyWalk::visit(size_t depth, TestSet allowed) {
  Level& here = level(depth);
  Bitset positives(context_.problem.positives.size());
  Bitset negatives(context_.problem.negatives.size());
  here.positives.mark_examples(positives);
  here.negatives.mark_examples(negatives);
  if (room() == 0) {
    unfinished_ = true;
    return offer(positives, negatives);
  }
  const bool in_space = !repairs();
  if (in_space && objective_.pays(room(), 0, negatives.count())) return;
  if (in_space && context_.job.bias->constraints.survives_dropping) {
    // Without a test that brings a head variable into the body, the bias may not admit the rule.
    TestSet useful = allowed;
    here.negatives.keep_discriminating(useful);
    if (is_subset(rule_.head.vars(), rule_.body_vars())) allowed = useful;
  }
  TestSet passing = allowed;
  drop_failing(here, passing, allowed);
  TestSet next = allowed;
  TestSet last = allowed;
  for_each_unmet_need([&](const TestSet& need) {
    last &= need;
    if (need.count_common(allowed) < next.count()) next = allowed & need;
  });
  if (next.none()) return;
  if (in_space) ancestors_.emplace_back(Program{rule_}, std::move(positives), std::move(negatives));
  if (room() == 1) {
    unfinished_ = true;
    finish(here, last);
  } else {
    next.for_each([&](size_t test) {
      if (!allowed.test(test)) return;
      allowed.reset(test);
      if (is_full() || !push(test)) return;
      Level& below = level(depth + 1);
      below.positives.select(here.positives, test);
      below.negatives.select(here.negatives, test);
      visit(depth + 1, allowed);
      pop(test);
      drop_mirror_images(test, allowed);
    });
  }
  if (in_space) ancestors_.pop_back();
}

}  // namespace musper::family
