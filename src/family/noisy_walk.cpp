#include "family/noisy_walk.hpp"

#include <algorithm>

#include "logic/tuning.hpp"

namespace musper::family {

bool NoisyWalk::run() {
  const eval::Problem& problem = context_.problem;
  if (open_.none()) return true;
  Node& root = node(0);
  // The positives that do not count matter only to the rules that are kept.
  const Bitset& counted = context_.bounds.sample().positives;
  unseen_ = Bitset(counted.size(), true) - counted;
  if (!family_.positives) family_.positives = rows_of(problem.positives, counted);
  if (!family_.positives) return false;
  root.positives = std::move(*family_.positives);
  narrow();
  if (open_.none()) return true;
  // Few tests make few rules, which are cheaper to join one by one than a large table is to build.
  table_.limit(int64_t{16} * open_.count() * open_.count() *
               (tuning::table_overhead + std::ssize(problem.negatives)));
  if (!family_.negatives)
    family_.negatives = rows_of(problem.negatives, Bitset(problem.negatives.size(), true));
  if (!family_.negatives) return false;
  root.negatives = std::move(*family_.negatives);
  for (eval::Rows* rows : {&root.positives, &root.negatives}) {
    if (room() > 1) rows->keep_maximal(open_);
    if (room() > 1) rows->find_twins();
  }
  visit(0, open_, std::nullopt);
  family_.positives = std::move(root.positives);
  family_.negatives = std::move(root.negatives);
  return !is_full();
}

void NoisyWalk::offer(const Bitset& positives, const Bitset& negatives) {
  const auto replaces_it = [&](const combine::Candidate& shorter) {
    return objective_.replaces(shorter, positives, negatives, rule_.size());
  };
  if (std::any_of(ancestors_.begin(), ancestors_.end(), replaces_it)) return;
  if (context_.bounds.is_dominated(positives, negatives) || repairs()) return;
  eval::Coverage exact{positives};
  if (!unseen_.none()) {
    tester_.load({rule_});
    exact = tester_.cover(context_.problem.positives);
  }
  findings_.statistics.cut_off += exact.cut_off ? 1 : 0;
  if (!exact.cut_off)
    findings_.candidates.emplace_back(Program{canonical(rule_)}, std::move(exact.covered), negatives);
}

/// Offers the rules that one more test completes, without selecting their rows.
void NoisyWalk::finish(Node& here, TestSet tests) {
  Bitset positives(context_.problem.positives.size());
  Bitset negatives(context_.problem.negatives.size());
  here.negatives_by_test.compute(here.negatives, negatives.size(), tests);
  TestSet(tests).for_each([&](size_t test) {
    if (!tests.test(test) || is_full() || !push(test)) return;
    here.positives_by_test.read(test, positives);
    here.negatives_by_test.read(test, negatives);
    offer(positives, negatives);
    pop(test);
    drop_mirror_images(test, tests);
  });
}

void NoisyWalk::visit(size_t depth, TestSet allowed, std::optional<size_t> newest) {
  Node& here = node(depth);
  // Most rules have no extension that passes on the positives, and need no negative rows.
  if (newest) {
    here.positives.select(node(depth - 1).positives, *newest);
    TestSet passing = allowed;
    drop_failing(here, passing, allowed);
    if (allowed.none()) return;
    here.negatives.select(node(depth - 1).negatives, *newest);
  }
  Bitset negatives(context_.problem.negatives.size());
  here.negatives.mark_examples(negatives);
  const bool in_space = !repairs() && has_tolerable_errors(here.positives, negatives);
  if (in_space && objective_.pays(room(), 0, negatives.count())) return;
  if (in_space && needs_no_helpers()) here.negatives.keep_discriminating(allowed);
  TestSet next = allowed;
  TestSet last = allowed;
  for_each_unmet_need([&](const TestSet& need) {
    last &= need;
    if (need.count_common(allowed) < next.count()) next = allowed & need;
  });
  if (next.none()) return;
  if (in_space) {
    Bitset positives(context_.problem.positives.size());
    newest ? node(depth - 1).positives_by_test.read(*newest, positives)
           : here.positives.mark_examples(positives);
    ancestors_.emplace_back(Program(), std::move(positives), std::move(negatives)).size = rule_.size();
  }
  if (room() == 1) {
    unfinished_ = true;
    finish(here, last);
  } else {
    next.for_each([&](size_t test) {
      if (!allowed.test(test)) return;
      allowed.reset(test);
      if (is_full() || !push(test)) return;
      visit(depth + 1, allowed, test);
      pop(test);
      drop_mirror_images(test, allowed);
    });
  }
  if (in_space) ancestors_.pop_back();
}

}  // namespace musper::family
