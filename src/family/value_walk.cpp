#include "family/value_walk.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::family {
namespace {

using combine::Candidate;
using ByValue = std::vector<std::pair<uint32_t, uint32_t>>;

/// The entries of one value.
std::span<const std::pair<uint32_t, uint32_t>> group_of(const ByValue& sorted, uint32_t value) {
  const auto first = std::ranges::lower_bound(sorted, std::pair(value, 0U));
  return {first, std::upper_bound(first, sorted.end(), std::pair(value, UINT32_MAX))};
}

void gather(const eval::Rows& rows, std::span<const std::pair<uint32_t, uint32_t>> group, eval::Rows& out) {
  out.truncate(0);
  for (const auto& [value, row] : group) out.add(rows, row);
}

}  // namespace

bool ValueWalk::run() {
  const eval::Problem& problem = context_.problem;
  columns_.emplace(tester_, table_, family_.stem, open_);
  std::optional<eval::Rows> positives = rows_of(problem.positives, Bitset(problem.positives.size(), true));
  if (!positives) return false;
  node(0).positives = std::move(*positives);
  narrow();
  std::optional<eval::Rows> negatives = rows_of(problem.negatives, Bitset(problem.negatives.size(), true));
  if (!negatives || !columns_->read(node(0).positives, open_)) return false;
  node(0).negatives = std::move(*negatives);
  Allowed allowed{open_ - columns_->openings(), {}};
  for (const eval::Column& each : columns_->all()) {
    allowed.values.push_back({0, each.values()});
    may_flood_ = may_flood_ || (objective_.noisy && each.is_ranked());
  }
  findings_.steps += 16 * uint64_t{table_.solutions()} * allowed.values.size();
  visit(0, std::move(allowed));
  if (!must_stop()) return true;
  if (family_.allowance(problem.memory) < problem.memory.family) return false;
  std::vector<Candidate>& found = findings_.candidates;
  const auto end = found.begin() + static_cast<ptrdiff_t>(std::min(tuning::kept_of_a_flood, found.size()));
  std::ranges::nth_element(found, end, std::greater(),
                           [&](const Candidate& rule) { return objective_.saving(rule); });
  found = std::vector(found.begin(), end);
  findings_.dropped_candidates = true;
  unfinished_ = false;
  return true;
}

/// No split would make a column smaller. So with a full allowance a walk goes on, unless its candidates may
/// be far more than its rows.
bool ValueWalk::must_stop() const {
  const Budget& budget = context_.problem.memory;
  if (family_.allowance(budget) < budget.family) return is_full();
  return may_flood_ && combine::bytes_of(findings_.candidates) > budget.family;
}

ValueWalk::Entailed ValueWalk::nothing() const {
  return {Bitset(context_.problem.positives.size()), Bitset(context_.problem.negatives.size())};
}

bool ValueWalk::is_chosen(size_t number) const {
  return std::ranges::count(choices_, number, &eval::Choice::column) > 0;
}

eval::Choice* ValueWalk::choice_of(size_t number) {
  const auto found = std::ranges::find(choices_, number, &eval::Choice::column);
  return found == choices_.end() ? nullptr : &*found;
}

bool ValueWalk::costs_a_literal(size_t number) const {
  return column(number).opening && (!column(number).in_stem || is_chosen(number));
}

/// Sound as in prune/bounds.hpp and prune/dominance.hpp: further tests only take rows away.
bool ValueWalk::is_useless(const Bitset& positives) const {
  return context_.bounds.fails(positives) ||
         std::ranges::any_of(consistent_, [&](const Bitset& known) { return positives.subset_of(known); });
}

void ValueWalk::visit(size_t depth, Allowed allowed) {
  throw_if_stopped(context_.options.stop);
  const Node& here = node(depth);
  Entailed entailed = nothing();
  findings_.steps +=
      20 + 4 * (here.positives.size() + here.negatives.size()) + entailed.positives.words().size();
  here.positives.mark_examples(entailed.positives);
  if (must_stop() || is_useless(entailed.positives)) return;
  for (size_t number = 0; number < allowed.values.size(); ++number) {
    if (column(number).in_stem && !is_chosen(number)) return try_values(depth, allowed, number, false);
  }
  here.negatives.mark_examples(entailed.negatives);
  std::optional<TestSet> next = repairs();
  const bool in_space =
      !next && (!objective_.noisy || has_tolerable_errors(here.positives, entailed.negatives));
  const bool may_skip = in_space && needs_no_helpers();
  if (!objective_.noisy && here.negatives.size() > 0) return exclude_a_negative(depth, allowed, may_skip);
  if (in_space && (!objective_.noisy || room() == 0)) offer(entailed);
  // A longer rule must pay for its literals. A constant costs none, so it may give a tie.
  const int further = objective_.noisy ? room() : 0;
  if (in_space && objective_.pays(further, 0, entailed.negatives.count())) return;
  if (in_space && !objective_.noisy) next = TestSet(open_.size());
  for_each_unmet_need([&](const TestSet& need) {
    if (!next || need.count() < next->count()) next = need;
  });
  if (may_skip) here.negatives.keep_discriminating(allowed.tests);
  if (in_space)
    ancestors_.emplace_back(Program(), std::move(entailed.positives), std::move(entailed.negatives)).size =
        rule_.size();
  extend(depth, allowed, next.value_or(TestSet(open_.size(), true)), may_skip);
  if (in_space) ancestors_.pop_back();
}

/// Tries the `next` tests and their columns, and each constant for a variable.
void ValueWalk::extend(size_t depth, Allowed& allowed, const TestSet& next, bool may_skip) {
  unfinished_ = unfinished_ || (room() == 0 && !next.none());
  // The constants for variables come first and the thresholds last, so that one sweep can settle the last.
  for (size_t number = 0; number < allowed.values.size() && !column(number).opening; ++number)
    try_values(depth, allowed, number, may_skip && !objective_.ties);
  try_tests(depth, allowed, next & allowed.tests);
  for (const bool ranked : {false, true}) {
    for (size_t number = 0; number < allowed.values.size(); ++number) {
      const eval::Column& own = column(number);
      if (own.opening && own.is_ranked() == ranked && (next.test(own.test) || own.in_stem) &&
          !(ranked && is_chosen(number)))
        try_values(depth, allowed, number, may_skip);
    }
  }
}

/// A consistent rule has a test that a given negative row fails.
void ValueWalk::exclude_a_negative(size_t depth, Allowed& allowed, bool may_skip) {
  const eval::Rows& negatives = node(depth).negatives;
  const size_t row = hardest_negative(negatives, allowed.tests);
  unfinished_ = unfinished_ || room() == 0;
  TestSet tests = allowed.tests;
  negatives.keep_failed_by(row, tests);
  try_tests(depth, allowed, tests);
  for (size_t number = 0; number < allowed.values.size(); ++number) {
    if (!column(number).is_ranked()) {
      try_values(depth, allowed, number, may_skip && (column(number).opening || !objective_.ties));
      continue;
    }
    // Afterwards only those of its thresholds are left which the row passes.
    const uint32_t rank = column(number).rank(negatives, row);
    if (rank < allowed.values[number].end) {
      const auto raise = [&] { raise_threshold(depth, allowed, number, rank); };
      is_chosen(number) ? raise() : with_column(number, raise);
    }
    allowed.values[number].end = std::min(allowed.values[number].end, rank);
  }
}

/// The one that lies deepest inside the thresholds so far, which halves what is left, or else the one that
/// passes the most tests.
size_t ValueWalk::hardest_negative(const eval::Rows& negatives, const TestSet& tests) const {
  if (std::ranges::none_of(choices_,
                           [&](const eval::Choice& choice) { return column(choice.column).is_ranked(); }))
    return negatives.most_passing(tests);
  std::pair<double, size_t> deepest;
  for (size_t row = 0; row < negatives.size(); ++row) {
    double volume = 1;
    for (const auto& [number, value] : choices_)
      volume *= column(number).is_ranked() ? column(number).rank(negatives, row) - value : 1;
    deepest = std::max(deepest, {volume, row});
  }
  return deepest.second;
}

void ValueWalk::try_tests(size_t depth, Allowed& allowed, TestSet tests) {
  if (room() == 0 || tests.none()) return;
  Node& here = node(depth);
  drop_failing(here, tests, allowed.tests);
  tests.for_each([&](size_t test) {
    if (!allowed.tests.test(test)) return;
    allowed.tests.reset(test);
    if (must_stop() || !push(test)) return;
    node(depth + 1).positives.select(here.positives, test);
    node(depth + 1).negatives.select(here.negatives, test);
    visit(depth + 1, allowed);
    pop(test);
    if (choices_.empty()) drop_mirror_images(test, allowed.tests);
  });
}

/// Runs the action with the column added to the rule, if there is room for it. The action sets its value.
template <class Action>
void ValueWalk::with_column(size_t number, Action action) {
  const eval::Column& own = column(number);
  const bool repeats = is_chosen(number);
  const bool adds_literal = costs_a_literal(number);
  if (adds_literal && (room() == 0 || !push(own.test))) return;
  if (!own.opening) rule_.constants.push_back({own.variable, ""});
  choices_.push_back({number, 0});
  if (own.opening || !context_.problem.space.exceeds_limits(rule_)) action();
  choices_.pop_back();
  if (!own.opening) rule_.constants.pop_back();
  if (adds_literal) pop(own.test);
  if (repeats) chosen_.set(own.test);
}

/// Settles all the extensions that add the column. With `may_skip`, a value that excludes nothing is of no
/// use.
void ValueWalk::try_values(size_t depth, Allowed& allowed, size_t number, bool may_skip) {
  Allowed::Range& range = allowed.values[number];
  if (range.first >= range.end) return;
  with_column(number, [&] {
    if (!column(number).is_ranked()) return try_groups(depth, allowed, number, may_skip);
    objective_.noisy ? try_thresholds(depth, allowed, number) : raise_threshold(depth, allowed, number, 0);
  });
  range.end = 0;
}

/// The values with the most positive rows go first. An opening may then stand again, with a later value.
void ValueWalk::try_groups(size_t depth, Allowed allowed, size_t number, bool may_skip) {
  const Node& here = node(depth);
  Node& below = node(depth + 1);
  const ByValue positives = column(number).by_value(here.positives);
  const ByValue negatives = column(number).by_value(here.negatives);
  findings_.steps += 8 * (positives.size() + negatives.size());
  const Allowed::Range range = allowed.values[number];
  std::vector<std::pair<ptrdiff_t, uint32_t>> order;
  for (size_t at = 0; at < positives.size(); at += static_cast<size_t>(-order.back().first))
    order.emplace_back(-std::ssize(group_of(positives, positives[at].first)), positives[at].first);
  std::ranges::sort(order);
  for (const auto& [count, value] : order) {
    if (value < range.first || (may_skip && group_of(negatives, value).size() == here.negatives.size()))
      continue;
    ++findings_.statistics.programs_tested;
    gather(here.positives, group_of(positives, value), below.positives);
    gather(here.negatives, group_of(negatives, value), below.negatives);
    choices_.back().value = value;
    allowed.values[number].first = column(number).opening ? value + 1 : range.end;
    visit(depth + 1, allowed);
  }
}

/// To `least`, and on up to the first positive row.
void ValueWalk::raise_threshold(size_t depth, const Allowed& allowed, size_t number, uint32_t least) {
  const Node& here = node(depth);
  uint32_t value = allowed.values[number].end - 1;
  for (size_t row = 0; row < here.positives.size(); ++row) {
    if (const uint32_t rank = column(number).rank(here.positives, row); rank > least)
      value = std::min(value, rank - 1);
  }
  assert(value >= least && "the threshold excludes the row that it was raised for");
  ++findings_.statistics.programs_tested;
  column(number).select(here.positives, value, node(depth + 1).positives);
  column(number).select(here.negatives, value, node(depth + 1).negatives);
  const uint32_t before = std::exchange(choice_of(number)->value, value);
  visit(depth + 1, allowed);
  choice_of(number)->value = before;
}

/// Loosens the threshold value by value. It is worth stopping only where a positive row has just come in and
/// a negative one comes next: a looser threshold that adds only positives does no worse.
void ValueWalk::try_thresholds(size_t depth, const Allowed& allowed, size_t number) {
  const Node& here = node(depth);
  const ByValue positives = column(number).by_value(here.positives);
  const ByValue negatives = column(number).by_value(here.negatives);
  findings_.steps += 16 * (positives.size() + negatives.size());
  bool is_last = room() == 0 && !repairs();
  for (size_t other = 0; other < allowed.values.size(); ++other) {
    const Allowed::Range range = allowed.values[other];
    is_last = is_last && (other == number || costs_a_literal(other) ||
                          (range.first >= range.end && !column(other).in_stem));
  }
  unfinished_ = true;
  Entailed entailed = nothing();
  int wrong = 0;
  // The value of the last positive row, and whether it is still to be stopped at.
  uint32_t loosest = 0;
  bool is_pending = false;
  const auto stop_here = [&] {
    if (!std::exchange(is_pending, false)) return;
    choices_.back().value = loosest;
    ++findings_.statistics.programs_tested;
    findings_.steps += 20 + 8 * entailed.positives.words().size();
    throw_if_stopped(context_.options.stop);
    if (is_useless(entailed.positives)) return;
    if (is_last) return offer(entailed);
    column(number).select(here.positives, choices_.back().value, node(depth + 1).positives);
    column(number).select(here.negatives, choices_.back().value, node(depth + 1).negatives);
    visit(depth + 1, allowed);
  };
  auto positive = positives.begin();
  auto negative = negatives.begin();
  while (positive != positives.end() && !must_stop()) {
    // At the last test only a row of a new example makes a difference.
    const bool is_negative = negative != negatives.end() && negative->first >= positive->first;
    const auto [value, row] = is_negative ? *negative++ : *positive++;
    Bitset& examples = is_negative ? entailed.negatives : entailed.positives;
    const uint32_t example = (is_negative ? here.negatives : here.positives).example(row);
    if (is_last && examples.test(example)) continue;
    if (is_negative) {
      stop_here();
    } else {
      std::tie(loosest, is_pending) = std::pair(value, true);
    }
    examples.set(example);
    if (is_last && is_negative && ++wrong > context_.bounds.tolerance()) return;
  }
  stop_here();
}

void ValueWalk::offer(const Entailed& entailed) {
  const Bitset& positives = entailed.positives;
  const Bitset& negatives = entailed.negatives;
  const auto replaces_it = [&](const Candidate& shorter) {
    return objective_.replaces(shorter, positives, negatives, rule_.size());
  };
  if (std::ranges::any_of(ancestors_, replaces_it) || context_.bounds.is_dominated(positives, negatives))
    return;
  const uint64_t hash = mix(Bitset::Hash{}(positives), Bitset::Hash{}(negatives));
  const auto is_as_good = [&](uint32_t id) {
    const Candidate& other = findings_.candidates[id];
    return other.size <= rule_.size() && other.positives == positives && other.negatives == negatives;
  };
  if (!objective_.ties && offered_.find(hash, is_as_good) != IdTable::none) return;
  const std::optional<Rule> rule = columns_->filled(rule_, choices_);
  if (!rule) return;
  if (!objective_.ties) offered_.insert(hash, static_cast<uint32_t>(findings_.candidates.size()));
  if (context_.options.pruning.dominance && !objective_.ties && negatives.none() &&
      consistent_.size() < tuning::value_rivals)
    consistent_.push_back(positives);
  findings_.candidates.emplace_back(Program{canonical(*rule)}, positives, negatives);
}

}  // namespace musper::family
