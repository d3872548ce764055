#include "tables/candidate_tests.hpp"

#include <array>
#include <set>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::tables {
namespace {

/// The rows with one value.
struct Tie {
  double value = 0;
  int positives = 0;
  int negatives = 0;
};

class TestMaker {
 public:
  TestMaker(const RowMap& rows, const Bitset& positive)
      : rows_(rows), positive_(positive), values_(rows.size()) {}

  void add_tests_on(const Attribute& attribute, size_t thresholds) {
    attribute_ = &attribute;
    for (size_t at = 0; at < rows_.size(); ++at) values_[at] = attribute.value(rows_[at]);
    const Bitset present = where([](double value) { return !std::isnan(value); });
    if (attribute.is_category()) {
      const std::vector<Tie> categories = telling_categories();
      for (const Tie& tie : categories)
        add(Comparison::is, tie.value, where([&](double value) { return value == tie.value; }));
      for (const Tie& tie : categories)
        add(Comparison::is_not, tie.value, present - where([&](double value) { return value == tie.value; }));
    } else {
      for (const double bound : choose_thresholds(thresholds)) {
        const Bitset reaching = where([&](double value) { return value >= bound; });
        add(Comparison::at_least, bound, reaching);
        add(Comparison::below, bound, present - reaching);
      }
    }
    if (attribute.summary != Attribute::Summary::none) return;
    add(Comparison::missing, 0, those_where(rows_.size(), [&](size_t at) {
          return attribute.passes(rows_[at], Comparison::missing, 0);
        }));
    add(Comparison::present, 0, present);
    if (tests_.size() > 2 * tuning::table_tests) keep_best();
  }

  std::vector<CandidateTest> take() {
    keep_best();
    return std::move(tests_);
  }

 private:
  template <class Holds>
  [[nodiscard]] Bitset where(Holds holds) const {
    return those_where(values_.size(), [&](size_t at) { return holds(values_[at]); });
  }

  /// In proportion to the chi-squared statistic.
  [[nodiscard]] double merit(int positives, int negatives) const {
    const auto all = static_cast<double>(rows_.size());
    const double passing = positives + negatives;
    const double surplus = positives - passing * all_positives_ / all;
    return surplus * surplus / std::max(1.0, passing * (all - passing));
  }

  [[nodiscard]] std::vector<Tie> ties() const {
    std::array<std::vector<double>, 2> by_class;
    for (size_t at = 0; at < values_.size(); ++at) {
      if (!std::isnan(values_[at])) by_class[positive_.test(at) ? 1 : 0].push_back(values_[at]);
    }
    auto& [negatives, positives] = by_class;
    std::ranges::sort(negatives);
    std::ranges::sort(positives);
    std::vector<Tie> all;
    for (size_t p = 0, n = 0; p < positives.size() || n < negatives.size();) {
      const bool is_positive =
          n == negatives.size() || (p < positives.size() && positives[p] <= negatives[n]);
      const double value = is_positive ? positives[p++] : negatives[n++];
      if (all.empty() || all.back().value != value) all.push_back({value});
      ++(is_positive ? all.back().positives : all.back().negatives);
    }
    return all;
  }

  [[nodiscard]] std::vector<Tie> telling_categories() const {
    std::vector<Tie> all = ties();
    if (all.size() <= tuning::tested_categories) return all;
    std::ranges::stable_sort(all, std::greater(),
                             [&](const Tie& tie) { return merit(tie.positives, tie.negatives); });
    all.resize(tuning::tested_categories);
    return all;
  }

  /// Only a change of class can be the best place for a threshold (Fayyad and Irani, 1992). Of too many it
  /// takes the best single one, and others evenly.
  [[nodiscard]] std::vector<double> choose_thresholds(size_t most) const {
    const std::vector<Tie> all = ties();
    std::vector<size_t> changes;
    std::pair<double, size_t> best{-1, 0};
    Tie below;
    for (size_t at = 1; at < all.size(); ++at) {
      below = {0, below.positives + all[at - 1].positives, below.negatives + all[at - 1].negatives};
      const bool is_change =
          all[at - 1].positives + all[at].positives > 0 && all[at - 1].negatives + all[at].negatives > 0;
      if (!is_change || std::isinf(all[at - 1].value) || std::isinf(all[at].value)) continue;
      changes.push_back(at);
      best = std::max(best, {merit(below.positives, below.negatives), at});
    }
    if (changes.empty()) return {};
    std::set<size_t> chosen{best.second};
    for (size_t step = 0; step < most; ++step)
      chosen.insert(changes[step * (changes.size() - 1) / (most - 1)]);
    std::vector<double> bounds;
    bounds.reserve(chosen.size());
    for (const size_t at : chosen) bounds.push_back(attribute_->between(all[at - 1].value, all[at].value));
    return bounds;
  }

  void add(Comparison comparison, double against, Bitset passing) {
    const int positives = passing.count_common(positive_);
    const int count = passing.count();
    if (positives == 0 || count == std::ssize(rows_)) return;
    const uint64_t hash = Bitset::Hash{}(passing);
    if (known_.find(hash, [&](uint32_t id) { return tests_[id].passing == passing; }) != IdTable::none)
      return;
    known_.insert(hash, static_cast<uint32_t>(tests_.size()));
    tests_.push_back(
        {{attribute_, comparison, against}, std::move(passing), merit(positives, count - positives)});
  }

  /// In the order in which they came, which is that of the columns.
  void keep_best() {
    if (tests_.size() <= tuning::table_tests) return;
    std::vector<double> merits;
    for (const CandidateTest& test : tests_) merits.push_back(test.merit);
    std::ranges::sort(merits, std::greater());
    const double least = merits[tuning::table_tests - 1];
    auto ties_left = std::count(merits.begin(), merits.begin() + tuning::table_tests, least);
    std::erase_if(tests_, [&](const CandidateTest& test) {
      return test.merit < least || (test.merit == least && ties_left-- <= 0);
    });
    known_.clear();
    for (uint32_t id = 0; id < tests_.size(); ++id) known_.insert(Bitset::Hash{}(tests_[id].passing), id);
  }

  const RowMap& rows_;
  const Bitset& positive_;
  int all_positives_ = positive_.count();
  /// The attribute in hand, and its values.
  const Attribute* attribute_ = nullptr;
  std::vector<double> values_;
  std::vector<CandidateTest> tests_;
  IdTable known_;
};

}  // namespace

std::vector<CandidateTest> candidate_tests(const Scope& scope, const RowMap& rows, const Bitset& positive,
                                           const std::stop_token& stop) {
  const auto ordered =
      static_cast<size_t>(std::ranges::count(scope.attributes, false, &Attribute::is_category));
  const size_t thresholds =
      std::clamp<size_t>(tuning::table_tests / 4 / std::max<size_t>(1, ordered), 4, tuning::table_thresholds);
  TestMaker maker(rows, positive);
  for (const Attribute& attribute : scope.attributes) {
    throw_if_stopped(stop);
    maker.add_tests_on(attribute, thresholds);
  }
  return maker.take();
}

}  // namespace musper::tables
