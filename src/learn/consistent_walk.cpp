#include "learn/consistent_walk.hpp"

#include <algorithm>

namespace musper::learning {

bool ConsistentWalk::run() {
  constexpr size_t first_negatives = 8;
  if (!add_all_rows(context_.problem.positives, level(0).positives)) return false;
  for (; next_negative_ < std::min(first_negatives, context_.problem.negatives.size()); ++next_negative_) {
    if (!table_.add_rows(context_.problem.negatives, next_negative_, negatives_)) return false;
  }
  visit(0, open_);
  return !overflowed_;
}

/// Nothing if no negative row is left and no need is unmet.
std::optional<ConsistentWalk::Options> ConsistentWalk::options(const TestSet& allowed) const {
  std::optional<Options> best;
  int fewest = INT32_MAX;
  TestSet remedies = allowed;
  const auto consider = [&] {
    if (!best) best = Options{remedies, remedies};
    best->last &= remedies;
    if (const int count = remedies.count(); count < fewest) {
      fewest = count;
      best->next = remedies;
    }
  };
  for_each_unmet_need([&](const TestSet& need) {
    remedies = allowed & need;
    consider();
  });
  const std::span<const uint64_t> chosen = chosen_.words();
  for (size_t row = 0; row < negatives_.size() && fewest > 0; ++row) {
    const uint64_t* passed = negatives_.passed(row);
    uint64_t failed = 0;
    for (size_t word = 0; word < chosen.size(); ++word) failed |= chosen[word] & ~passed[word];
    if (failed != 0) continue;
    for (size_t word = 0; word < chosen.size(); ++word)
      remedies.words()[word] = allowed.words()[word] & ~passed[word];
    consider();
  }
  return best;
}

/// Tests the rule on the negatives, starting after the last one found, and adds the rows of one it entails.
eval::Truth ConsistentWalk::find_counterexample() {
  const eval::ExampleSet& examples = context_.problem.negatives;
  tester_.load({rule_});
  for (size_t tried = 0; tried < examples.size(); ++tried) {
    const size_t example = next_negative_++ % examples.size();
    const eval::Truth truth = tester_.entails(examples, example);
    if (truth == eval::Truth::yes) overflowed_ = !table_.add_rows(examples, example, negatives_);
    if (truth != eval::Truth::no) return truth;
  }
  return eval::Truth::no;
}

bool ConsistentWalk::already_covered(const Bitset& positives) const {
  return std::any_of(found_.begin(), found_.end(),
                     [&](const Bitset& other) { return positives.subset_of(other); });
}

void ConsistentWalk::visit(size_t depth, TestSet allowed) {
  Level& here = level(depth);
  std::optional<Options> choice = options(allowed);
  if (!choice) {
    Bitset positives(context_.problem.positives.size());
    here.positives.mark_examples(positives);
    if (already_covered(positives)) return;
    const eval::Truth wrong = find_counterexample();
    if (overflowed_) return;
    findings_.statistics.cut_off += wrong == eval::Truth::unknown ? 1 : 0;
    const std::optional<TestSet> repair = wrong == eval::Truth::no ? repairs() : open_;
    if (!repair) {
      if (context_.options.pruning.dominance && !context_.options.all_optimal) found_.push_back(positives);
      findings_.candidates.emplace_back(Program{rule_}, std::move(positives),
                                        Bitset(context_.problem.negatives.size()));
      return;
    }
    if (wrong == eval::Truth::yes) choice = options(allowed);
    if (!choice) choice = Options{allowed & *repair, allowed & *repair};
  }
  if (choice->next.none()) return;
  if (room() == 0) {
    unfinished_ = true;
    return;
  }
  // With room for one more test, the others matter only for knowing whether a longer rule could be of use.
  TestSet tests = room() > 1 ? allowed : unfinished_ ? choice->last : choice->next;
  if (tests.none()) return;
  drop_hopeless(here, tests, allowed);
  tests &= choice->next;
  if (room() == 1) {
    unfinished_ = unfinished_ || !tests.subset_of(choice->last);
    tests &= choice->last;
  }
  tests.for_each([&](size_t test) {
    allowed.reset(test);
    if (overflowed_ || !push(test)) return;
    level(depth + 1).positives.select(here.positives, test);
    visit(depth + 1, allowed);
    pop(test);
  });
}

}  // namespace musper::learning
