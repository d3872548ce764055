#include "learn/consistent_walk.hpp"

#include <algorithm>
#include <utility>

namespace musper::learning {

bool ConsistentWalk::run() {
  constexpr size_t first_negatives = 4;
  constexpr size_t growth = 4;
  const eval::ExampleSet& examples = context_.problem.negatives;
  if (family_.negatives) negatives_ = std::move(*family_.negatives);
  for (; !family_.negatives && next_negative_ < std::min(first_negatives, examples.size()); ++next_negative_) {
    if (!table_.add_some_rows(examples, next_negative_, negatives_)) return false;
  }
  obstacle_ = Obstacle::small_sample;
  for (size_t sample = growth; obstacle_ == Obstacle::small_sample; sample *= growth) {
    obstacle_ = load_positives(sample) ? Obstacle::none : Obstacle::large_table;
    patience_ = static_cast<int>(growth);
    unfinished_ = false;
    if (obstacle_ == Obstacle::none) visit(0, open_);
  }
  family_.negatives = std::move(negatives_);
  if (obstacle_ == Obstacle::none && unseen_.none()) family_.positives = std::move(level(0).positives);
  return obstacle_ == Obstacle::none;
}

bool ConsistentWalk::load_positives(size_t sample) {
  const Bitset all(unseen_.size(), true);
  const Bitset telling = context_.prospects.telling();
  const auto count = static_cast<size_t>(telling.count());
  unseen_.clear();
  if (!family_.positives && count > 0 && 2 * sample < all.size()) {
    unseen_ = all;
    size_t position = 0;
    telling.for_each([&](size_t example) {
      if (position++ % std::max<size_t>(1, count / sample) == 0) unseen_.reset(example);
    });
  }
  std::optional<eval::Rows> rows = std::exchange(family_.positives, std::nullopt);
  if (!rows) rows = rows_of(context_.problem.positives, all - unseen_);
  if (rows) level(0).positives = std::move(*rows);
  return rows.has_value();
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

/// Tests the rule on the negatives, starting after the last one found, and adds a row that it lets through.
eval::Truth ConsistentWalk::find_counterexample() {
  const eval::ExampleSet& examples = context_.problem.negatives;
  tester_.load({rule_});
  for (size_t tried = 0; tried < examples.size(); ++tried) {
    const size_t example = next_negative_++ % examples.size();
    const eval::Truth truth = tester_.entails(examples, example);
    if (truth == eval::Truth::yes && !table_.add_row(tester_.solution(), example, negatives_)) obstacle_ = Obstacle::large_table;
    if (truth != eval::Truth::no) return truth;
  }
  return eval::Truth::no;
}

void ConsistentWalk::accept(Bitset positives) {
  if (!unseen_.none()) {
    const eval::Coverage exact = tester_.cover(context_.problem.positives);
    findings_.statistics.cut_off += exact.cut_off ? 1 : 0;
    if (exact.cut_off) return;
    positives = exact.covered;
  }
  if (context_.options.pruning.dominance && !context_.options.all_optimal) found_.push_back(positives);
  findings_.candidates.emplace_back(Program{rule_}, std::move(positives), Bitset(context_.problem.negatives.size()));
}

/// For a rule that excludes every negative row so far. Nothing if no extension of it can be of use.
std::optional<ConsistentWalk::Options> ConsistentWalk::examine(const Level& here, const TestSet& allowed) {
  Bitset positives = unseen_;
  here.positives.mark_examples(positives);
  if (std::any_of(found_.begin(), found_.end(), [&](const Bitset& other) { return positives.subset_of(other); })) return std::nullopt;
  if (!unseen_.none() && !rule_.body.empty() && context_.hopeless({rule_})) {
    if (--patience_ == 0) obstacle_ = Obstacle::small_sample;
    return std::nullopt;
  }
  const eval::Truth wrong = find_counterexample();
  if (wrong == eval::Truth::yes) return options(allowed);
  findings_.statistics.cut_off += wrong == eval::Truth::unknown ? 1 : 0;
  if (const std::optional<TestSet> repair = wrong == eval::Truth::no ? repairs() : open_) return Options{allowed & *repair, allowed & *repair};
  accept(std::move(positives));
  return std::nullopt;
}

void ConsistentWalk::visit(size_t depth, TestSet allowed) {
  Level& here = level(depth);
  std::optional<Options> choice = options(allowed);
  if (!choice) choice = examine(here, allowed);
  if (!choice || choice->next.none()) return;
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
    if (obstacle_ != Obstacle::none || !push(test)) return;
    level(depth + 1).positives.select(here.positives, test);
    visit(depth + 1, allowed);
    pop(test);
  });
}

}  // namespace musper::learning
