#include "family/consistent_walk.hpp"

#include <algorithm>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::family {

bool ConsistentWalk::run() {
  if (family_.negatives) node(0).negatives = std::move(*family_.negatives);
  const std::optional<Options> choice = options(node(0).negatives, open_);
  if (choice && choice->next.none()) return true;
  // Longer stems need not share its needs, and so must learn about all its tests on all its rows.
  if (!choice || can_grow_) return run_on_samples();
  for_each_unmet_need([&](const TestSet& need) { table_.require(need & open_); });
  if (room() > 1 || family_.open ||
      choice->last.count() > (family_.large ? open_.count() / tuning::large_family_share : 0))
    return run_on_samples();
  // Few tests can complete the rule on their own. The others can wait for a size that may never come.
  const TestSet all = std::exchange(open_, choice->last);
  table_.keep_only(open_);
  const bool settled = open_.none() || run_on_samples();
  family_.open = open_ = all;
  family_.positives = family_.negatives = std::nullopt;
  unfinished_ = true;
  return settled;
}

/// Starts again with more positives for as long as the sample lets too many rules through.
bool ConsistentWalk::run_on_samples() {
  const eval::ExampleSet& examples = context_.problem.negatives;
  Node& root = node(0);
  const prune::Bounds::Sample& first = context_.bounds.sample();
  Bitset sample = family_.positives ? Bitset(unseen_.size(), true) - family_.unseen : first.positives;
  obstacle_ = Obstacle::small_sample;
  for (int64_t effort = 8; obstacle_ == Obstacle::small_sample; effort *= 4, sample |= missed_) {
    obstacle_ = load_positives(sample, first.each_may_suffice ? effort * tuning::first_rows : 0)
                    ? Obstacle::none
                    : Obstacle::large_table;
    patience_ = effort;
    unfinished_ = false;
    if (obstacle_ != Obstacle::none) break;
    narrow();
    for (; !family_.negatives && next_negative_ < std::min(tuning::first_negatives, examples.size());
         ++next_negative_)
      table_.add_rows(examples, next_negative_, root.negatives, tuning::first_rows);
    if (room() > 1) reduce_positives();
    visit(0, open_);
  }
  family_.negatives = std::move(root.negatives);
  family_.unseen = unseen_;
  if (obstacle_ == Obstacle::none) family_.positives = std::move(root.positives);
  return obstacle_ == Obstacle::none;
}

/// A rule that a positive row passes is inconsistent if a negative row passes all that row's tests.
void ConsistentWalk::reduce_positives() {
  Node& root = node(0);
  root.positives.keep_maximal(open_);
  root.positives.find_twins();
  root.positives.drop_within(root.negatives);
  weigh();
}

/// An example with more than `most_rows_each` rows stays unseen, unless that is 0.
bool ConsistentWalk::load_positives(const Bitset& sample, int64_t most_rows_each) {
  const eval::ExampleSet& examples = context_.problem.positives;
  unseen_ = Bitset(examples.size(), true) - sample;
  std::optional<eval::Rows> rows = std::exchange(family_.positives, std::nullopt);
  if (!rows && most_rows_each > 0) {
    rows = table_.no_rows();
    sample.for_each([&](size_t example) {
      const size_t before = rows->size();
      if (table_.add_rows(examples, example, *rows, most_rows_each)) return;
      rows->truncate(before);
      unseen_.set(example);
    });
  }
  if (!rows) rows = rows_of(examples, sample);
  if (rows) node(0).positives = std::move(*rows);
  return rows.has_value();
}

/// Nothing if no negative row is left and no need is unmet.
std::optional<ConsistentWalk::Options> ConsistentWalk::options(const eval::Rows& negatives,
                                                               const TestSet& allowed) const {
  std::optional<Options> best;
  int fewest = INT32_MAX;
  const auto consider = [&](const TestSet& remedies) {
    if (!best) best = Options{remedies, remedies};
    best->last &= remedies;
    if (const int count = remedies.count(); count < fewest) {
      fewest = count;
      best->next = remedies;
    }
  };
  for_each_unmet_need([&](const TestSet& need) { consider(allowed & need); });
  if (negatives.size() == 0) return best;
  TestSet remedies = allowed;
  negatives.keep_failed_by(negatives.most_passing(allowed), remedies);
  consider(remedies);
  negatives.keep_failed_by_all(best->last);
  return best;
}

/// Tests the rule on the negatives, starting after the last one found, and adds a row that it lets through.
eval::Truth ConsistentWalk::find_counterexample(size_t depth) {
  const eval::ExampleSet& examples = context_.problem.negatives;
  // Most rules entail one of the next few, and the one at which skipping stops is tested twice.
  const size_t count = examples.size();
  for (size_t tried = 0; tried < count; ++tried) {
    const size_t first = next_negative_ % count;
    const size_t last = tried < tuning::next_negatives ? first : std::min(first + count - tried, count) - 1;
    const size_t example = tester_.skip_missed(examples, first, last);
    tried += example - first;
    next_negative_ += 1 + example - first;
    const eval::Truth truth = tester_.entails(examples, example);
    if (truth == eval::Truth::no) continue;
    for (size_t above = 0; truth == eval::Truth::yes && above <= depth; ++above) {
      if (!table_.add_row(tester_.solution(), example, node(above).negatives))
        obstacle_ = Obstacle::large_table;
    }
    return truth;
  }
  return eval::Truth::no;
}

/// Tests the rule on up to `most` of the examples, and takes those that it misses out of `positives`.
bool ConsistentWalk::may_still_pass(Bitset& positives, const Bitset& examples, int most) {
  bool passes = true;
  bool telling = true;
  examples.for_each([&](size_t example) {
    if (!passes || --most < 0 || tester_.entails(context_.problem.positives, example) != eval::Truth::no)
      return;
    positives.reset(example);
    if (std::exchange(telling, false)) missed_.set(example);
    passes = !context_.bounds.fails(positives);
  });
  if (!passes && --patience_ == 0) obstacle_ = Obstacle::small_sample;
  return passes;
}

/// For a rule that excludes every negative row so far. Nothing if no extension of it can be of use.
std::optional<ConsistentWalk::Options> ConsistentWalk::examine(size_t depth, const TestSet& allowed) {
  Bitset positives = unseen_;
  node(depth).positives.mark_examples(positives);
  if (std::any_of(found_.begin(), found_.end(),
                  [&](const Bitset& other) { return positives.subset_of(other); }))
    return std::nullopt;
  tester_.load({rule_});
  const Bitset telling = unseen_ & context_.bounds.sample().telling;
  if (!may_still_pass(positives, telling, tuning::quick_look)) return std::nullopt;
  const eval::Truth wrong = find_counterexample(depth);
  if (wrong == eval::Truth::yes) return options(node(depth).negatives, allowed);
  if (!may_still_pass(positives, telling, INT32_MAX)) return std::nullopt;
  findings_.statistics.cut_off += wrong == eval::Truth::unknown ? 1 : 0;
  std::optional<TestSet> repair = wrong == eval::Truth::no ? repairs() : open_;
  if (!repair && !unseen_.none()) {
    eval::Coverage exact = tester_.cover(context_.problem.positives);
    findings_.statistics.cut_off += exact.cut_off ? 1 : 0;
    if (exact.cut_off) repair = open_;
    positives = std::move(exact.covered);
  }
  if (repair) return Options{allowed & *repair, allowed & *repair};
  if (context_.options.pruning.dominance && !context_.options.all_optimal &&
      found_.size() < tuning::walk_rivals)
    found_.push_back(positives);
  findings_.candidates.emplace_back(Program{canonical(rule_)}, std::move(positives),
                                    Bitset(context_.problem.negatives.size()));
  if (is_full()) obstacle_ = Obstacle::many_candidates;
  return std::nullopt;
}

void ConsistentWalk::visit(size_t depth, TestSet allowed) {
  Node& here = node(depth);
  std::optional<Options> choice = options(here.negatives, allowed);
  if (!choice) choice = examine(depth, allowed);
  if (!choice || choice->next.none()) return;
  if (room() == 0) {
    unfinished_ = true;
    return;
  }
  // With room for one more test, the others matter only for knowing whether a longer rule could be of use.
  TestSet tests = room() > 1 ? allowed : unfinished_ ? choice->last : choice->next;
  if (tests.none()) return;
  drop_failing(here, tests, allowed);
  tests &= choice->next;
  if (room() == 1) {
    unfinished_ = unfinished_ || !tests.subset_of(choice->last);
    tests &= choice->last;
  }
  tests.for_each([&](size_t test) {
    if (!allowed.test(test)) return;
    allowed.reset(test);
    if (obstacle_ != Obstacle::none || !push(test)) return;
    Node& below = node(depth + 1);
    below.negatives.select(here.negatives, test);
    // Most rules with room for just one more test have none that would do, whatever their positives.
    const std::optional<Options> next =
        room() == 1 && unfinished_ ? options(below.negatives, allowed) : std::nullopt;
    if (!next || !next->last.none()) {
      below.positives.select(here.positives, test);
      visit(depth + 1, allowed);
    }
    pop(test);
    drop_mirror_images(test, allowed);
  });
}

}  // namespace musper::family
