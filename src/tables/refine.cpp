#include "tables/refine.hpp"

#include <utility>

#include "logic/tuning.hpp"

namespace musper::tables {
namespace {

template <class Holds>
void keep_where(Bitset& rows, Holds holds) {
  Bitset(rows).for_each([&](size_t row) {
    if (!holds(row)) rows.reset(row);
  });
}

/// For each row at the top of the group's scope, the highest `level` of its children that meet the
/// conditions.
template <class Level>
std::vector<double> highest_below(const Data& data, const Group& group, Level level) {
  const Hop down = group.scope->down.value_or(Hop());
  const RowMap& parents = data.parents[down.link];
  std::vector<double> highest(data.rows[data.schema.start_of(down)], NAN);
  for (size_t child = 0; child < parents.size(); ++child) {
    if (parents[child] != no_row &&
        std::ranges::all_of(group.conditions, [&](const Condition& one) { return one.holds(child); }))
      highest[parents[child]] = std::fmax(highest[parents[child]], level(child));
  }
  return highest;
}

/// Improves one rule, with the others as they are.
class RuleRefiner {
 public:
  /// `open` are the stage's rows that no other rule covers.
  RuleRefiner(const Data& data, const Stage& stage, Bitset open, Draft& rule)
      : data_(data), stage_(stage), open_(std::move(open)), rule_(rule) {}

  [[nodiscard]] double saving() const { return saving(covered_by(data_, rule_, open_)); }

  /// Returns whether the cost has fallen.
  bool run(double price, const std::stop_token& stop) {
    double saved = saving();
    bool better = false;
    for (Group& group : rule_) {
      std::vector<Condition>& conditions = group.conditions;
      for (size_t at = conditions.size(); at-- > 0 && !stop.stop_requested();) {
        Condition condition = conditions[at];
        conditions.erase(conditions.begin() + static_cast<ptrdiff_t>(at));
        const Bitset wider = covered_by(data_, rule_, open_);
        double with = saved;
        if (condition.comparison == Comparison::at_least || condition.comparison == Comparison::below)
          with = move_threshold(group, wider, condition, saved);
        const bool drops = size_of(rule_) > 1 && saving(wider) + price >= with;
        better = better || drops || with > saved + tolerance;
        saved = drops ? saving(wider) : with;
        if (!drops) conditions.insert(conditions.begin() + static_cast<ptrdiff_t>(at), condition);
      }
    }
    return better;
  }

 private:
  /// Sums of the same weights in another order differ by less.
  static constexpr double tolerance = 1e-6;

  [[nodiscard]] double saving(const Bitset& rows) const {
    return stage_.positive_weight * rows.count_common(stage_.positives) -
           stage_.negative_weight * rows.count_common(stage_.negatives);
  }

  /// The rows with their values, in the order in which a threshold lets them in as it is loosened. `sign` is
  /// -1 for `<`, so that the highest comes first either way.
  [[nodiscard]] std::vector<std::pair<double, bool>> levels(const Group& group, const Bitset& rows,
                                                            const Attribute& attribute, double sign) const {
    const auto level = [&](size_t row) { return sign * attribute.value(row); };
    const std::vector<double> below =
        group.scope->down ? highest_below(data_, group, level) : std::vector<double>();
    std::vector<std::pair<double, bool>> all;
    rows.for_each([&](size_t row) {
      const double own = group.scope->down ? below[group.scope->up.from(row)] : level(row);
      if (!std::isnan(own)) all.emplace_back(own, stage_.positives.test(row));
    });
    std::ranges::sort(all, std::greater());
    return all;
  }

  /// Of the gaps that save at least `before`, it takes the best, and then the widest. Returns what that
  /// saves.
  double move_threshold(const Group& group, const Bitset& rows, Condition& condition, double before) const {
    const double sign = condition.comparison == Comparison::at_least ? 1 : -1;
    const std::vector<std::pair<double, bool>> all = levels(group, rows, *condition.attribute, sign);
    std::optional<std::pair<double, double>> gap;
    double best = before;
    std::array<int, 2> passed{};
    for (size_t at = 0; at + 1 < all.size(); ++at) {
      ++passed[all[at].second ? 1 : 0];
      const double saved = stage_.positive_weight * passed[1] - stage_.negative_weight * passed[0];
      const double width = all[at].first - all[at + 1].first;
      if (!(width > 0) || std::isinf(width) || saved < best - tolerance) continue;
      if (gap && saved <= best + tolerance && width <= gap->second - gap->first) continue;
      best = saved;
      gap = std::minmax({sign * all[at].first, sign * all[at + 1].first});
    }
    if (gap) condition.against = condition.attribute->between(gap->first, gap->second);
    return best;
  }

  const Data& data_;
  const Stage& stage_;
  Bitset open_;
  Draft& rule_;
};

}  // namespace

Bitset covered_by(const Data& data, const Draft& rule, Bitset rows) {
  for (const Condition& condition : rule[0].conditions)
    keep_where(rows, [&](size_t row) { return condition.holds(row); });
  for (const Group& group : std::span(rule).subspan(1)) {
    const std::vector<double> reached = highest_below(data, group, [](size_t) { return 0.0; });
    keep_where(rows, [&](size_t row) {
      return group.scope->up.from(row) != no_row && reached[group.scope->up.from(row)] == 0;
    });
  }
  return rows;
}

double errors_of(const Data& data, const Stage& stage, const std::vector<Draft>& rules) {
  Bitset left = stage.positives | stage.negatives;
  for (const Draft& rule : rules) left -= covered_by(data, rule, left);
  return stage.positive_weight * left.count_common(stage.positives) +
         stage.negative_weight * stage.negatives.count_outside(left);
}

void refine(const Data& data, const Stage& stage, double price, std::vector<Draft>& rules,
            const std::stop_token& stop) {
  const Bitset all = stage.positives | stage.negatives;
  std::vector<Bitset> covered;
  for (const Draft& rule : rules) {
    if (stop.stop_requested()) return;
    covered.push_back(covered_by(data, rule, all));
  }
  bool better = true;
  for (int sweep = 0; sweep < tuning::threshold_sweeps && std::exchange(better, false); ++sweep) {
    for (size_t at = rules.size(); at-- > 0 && !stop.stop_requested();) {
      Bitset open = all;
      for (size_t other = 0; other < rules.size(); ++other) {
        if (other != at) open -= covered[other];
      }
      RuleRefiner refiner(data, stage, std::move(open), rules[at]);
      better = refiner.run(price, stop) || better;
      covered[at] = covered_by(data, rules[at], all);
      if (refiner.saving() > price * size_of(rules[at])) continue;
      rules.erase(rules.begin() + static_cast<ptrdiff_t>(at));
      covered.erase(covered.begin() + static_cast<ptrdiff_t>(at));
      better = true;
    }
  }
}

}  // namespace musper::tables
