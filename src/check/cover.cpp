#include "check/cover.hpp"

#include <algorithm>

#include "logic/stop.hpp"

namespace musper::check {
namespace {

/// Takes a positive that is still open, and tries each column that covers it, and missing it.
class Branching {
 public:
  Branching(const Theory& theory, const std::vector<Column>& columns, size_t counted)
      : theory_(theory), columns_(columns), covering_(counted) {
    for (size_t at = 0; at < columns.size(); ++at)
      columns[at].positives.for_each([&](size_t positive) { covering_[positive].push_back(at); });
    for (size_t positive = 0; positive < counted; ++positive) hardest_first_.push_back(positive);
    std::ranges::stable_sort(hardest_first_, {}, [&](size_t positive) { return covering_[positive].size(); });
  }

  /// `so_far` has the size and the negatives of the choice, and the positives that are neither covered nor
  /// given up.
  bool finds_cheaper(const Column& so_far, int missed) {
    throw_if_stopped(theory_.stop);
    if (so_far.size > theory_.space.max_literals) return false;
    const int64_t spent = theory_.prices.of(so_far.size, missed, so_far.negatives.count());
    if (spent + theory_.prices.of(0, so_far.positives.count(), 0) < theory_.cost) return true;
    if (spent + dual_bound(so_far.positives) >= theory_.cost) return false;
    const size_t positive =
        *std::ranges::find_if(hardest_first_, [&](size_t at) { return so_far.positives.test(at); });
    for (const size_t at : covering_[positive]) {
      const Column& column = columns_[at];
      chosen.push_back(column);
      if (finds_cheaper({so_far.size + column.size, so_far.positives - column.positives,
                         so_far.negatives | column.negatives},
                        missed))
        return true;
      chosen.pop_back();
    }
    Column rest = so_far;
    rest.positives.reset(positive);
    return finds_cheaper(rest, missed + 1);
  }

  std::vector<Column> chosen;

 private:
  /// Each open positive gets a value, such that none is worth more than missing it costs, and no column
  /// covers more than its literals cost. Any choice then pays at least their sum.
  [[nodiscard]] int64_t dual_bound(const Bitset& open) const {
    std::vector<int64_t> unspent;
    unspent.reserve(columns_.size());
    for (const Column& column : columns_) unspent.push_back(theory_.prices.of(column.size, 0, 0));
    int64_t sum = 0;
    for (const size_t positive : hardest_first_) {
      if (!open.test(positive)) continue;
      int64_t value = theory_.prices.miss;
      for (const size_t at : covering_[positive]) value = std::min(value, unspent[at]);
      for (const size_t at : covering_[positive]) unspent[at] -= value;
      sum += value;
    }
    return sum;
  }

  const Theory& theory_;
  const std::vector<Column>& columns_;
  std::vector<std::vector<size_t>> covering_;
  std::vector<size_t> hardest_first_;
};

}  // namespace

bool Cover::implies(const Column& column) const {
  const Prices& prices = theory_.prices;
  return prices.of(column.size, 0, 0) >= prices.of(0, column.positives.count(), 0) ||
         prices.of(column.size, 0, column.negatives.count()) >= theory_.cost ||
         std::ranges::any_of(columns_, [&](const Column& other) { return other.replaces(column); });
}

void Cover::add(const Column& column) {
  if (implies(column)) return;
  std::erase_if(columns_, [&](const Column& other) { return column.replaces(other); });
  columns_.push_back(column);
}

std::optional<std::vector<Column>> Cover::cheaper_choice(const Column* first) const {
  Branching branching(theory_, columns_, counted_);
  Column start{0, Bitset(counted_, true), Bitset(theory_.negatives.size())};
  if (first != nullptr) start = {first->size, start.positives - first->positives, first->negatives};
  return branching.finds_cheaper(start, 0) ? std::optional(std::move(branching.chosen)) : std::nullopt;
}

}  // namespace musper::check
