#include "anytime/values.hpp"

#include <set>
#include <utility>

#include "combine/greedy_join.hpp"
#include "eval/threshold.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"
#include "prolog/writer.hpp"

namespace musper::anytime {
namespace {

using combine::Candidate;
using ByValue = std::vector<std::pair<uint32_t, uint32_t>>;

std::set<uint32_t> telling_thresholds(const ByValue& by_positives, const ByValue& by_negatives,
                                      const eval::Rows& positive_rows, const eval::Rows& negative_rows,
                                      int least_support, Bitset& positives, Bitset& negatives) {
  // The tightest threshold for each number of positives.
  std::vector<uint32_t> keeping;
  std::pair<double, uint32_t> best{-1, 0};
  int wrong = 0;
  auto negative = by_negatives.begin();
  for (const auto& [value, row] : by_positives) {
    if (positives.test(positive_rows.example(row))) continue;
    positives.set(positive_rows.example(row));
    keeping.push_back(value);
    for (; negative != by_negatives.end() && negative->first >= value; ++negative) {
      wrong += negatives.test(negative_rows.example(negative->second)) ? 0 : 1;
      negatives.set(negative_rows.example(negative->second));
    }
    const auto kept = static_cast<int>(keeping.size());
    if (kept >= least_support)
      best = std::max(best, {combine::information_gain(static_cast<int>(positives.size()),
                                                       static_cast<int>(negatives.size()), kept, wrong),
                             value});
  }
  if (std::ssize(keeping) < least_support) return {};
  return {best.second, keeping.back(), keeping[(keeping.size() - 1) * 3 / 4]};
}

/// An example with the tightest threshold that it passes.
struct Reach {
  eval::Level level;
  uint32_t example = 0;
  bool positive = false;
};

class ThresholdMover {
 public:
  ThresholdMover(eval::Tester& tester, const combine::Objective& objective, const Candidate& rest,
                 uint64_t& steps)
      : tester_(tester), objective_(objective), rest_(rest), steps_(steps) {}

  std::optional<Candidate> run(const Candidate& rule) {
    parts_ = rule.joined.empty() ? JoinedRule{rule.program} : rule.joined[0];
    std::vector<std::pair<size_t, size_t>> thresholds;
    for (size_t part = 0; part < parts_.size(); ++part) {
      for (size_t at = 0; parts_[part].size() == 1 && at < parts_[part][0].body.size(); ++at) {
        if (problem_.space.threshold_of(parts_[part][0].body[at]) != nullptr)
          thresholds.emplace_back(part, at);
      }
    }
    if (thresholds.empty()) return std::nullopt;
    for (const Program& part : parts_) {
      if (!test(part, entailed_.emplace_back())) return std::nullopt;
    }
    bool moved = false;
    for (size_t turn = 0, idle = 0;
         idle < thresholds.size() && turn < tuning::threshold_sweeps * thresholds.size(); ++turn) {
      const auto [part, literal] = thresholds[turn % thresholds.size()];
      const bool better = move(part, literal);
      idle = better ? 1 : idle + 1;
      moved = moved || better;
    }
    if (!moved) return std::nullopt;
    const Candidate all = conjoined(SIZE_MAX);
    return rule.joined.empty() ? Candidate(canonical(parts_[0]), all.positives, all.negatives)
                               : Candidate({}, all.positives, all.negatives, {parts_});
  }

 private:
  bool test(const Program& part, Candidate& entailed) {
    tester_.load(part);
    const uint64_t before = tester_.join().steps();
    eval::TestResult result = tester_.test(INT32_MAX - 1, false);
    steps_ += tester_.join().steps() - before;
    if (!result.accepted || !tester_.logical()) return false;
    entailed = {{}, std::move(result.positives), std::move(result.negatives)};
    return true;
  }

  /// The examples that all the other parts entail.
  [[nodiscard]] Candidate conjoined(size_t except) const {
    Bitset positives(problem_.positives.size(), true);
    Bitset negatives(problem_.negatives.size(), true);
    for (size_t part = 0; part < parts_.size(); ++part) {
      if (part == except) continue;
      positives &= entailed_[part].positives;
      negatives &= entailed_[part].negatives;
    }
    return {{}, std::move(positives), std::move(negatives)};
  }

  /// What the rule is worth with so many examples that `rest` lacks. Without noise, any further positive
  /// breaks a tie.
  [[nodiscard]] std::pair<int64_t, int> worth(int gained, int wrong, int all) const {
    if (objective_.noisy) return {objective_.saving(gained, wrong, 0), 0};
    return {wrong > 0 ? -wrong : gained, all};
  }
  [[nodiscard]] std::pair<int64_t, int> worth() const {
    const Candidate all = conjoined(SIZE_MAX);
    return worth(all.positives.count_outside(rest_.positives), all.negatives.count_outside(rest_.negatives),
                 all.tp);
  }

  /// Of the examples that only this threshold could keep out, the highest first.
  std::vector<Reach> reaches(size_t part, size_t literal) {
    const Literal compared = parts_[part][0].body[literal];
    const Opening& threshold = *problem_.space.threshold_of(compared);
    eval::RulePlan plan = tester_.planner().plan(parts_[part][0].without(literal));
    for (const Constant& constant : plan.constants)
      plan.values.push_back(tester_.oracle().constant(constant.text));
    const Candidate others = conjoined(part);
    eval::Join& join = tester_.join();
    const uint64_t before = join.steps();
    std::vector<Reach> all;
    for (const bool positive : {true, false}) {
      (positive ? others.positives : others.negatives).for_each([&](size_t example) {
        eval::Bindings values{};
        std::copy_n((positive ? problem_.positives : problem_.negatives).args(example), plan.head.arity(),
                    values.begin());
        if (!eval::Join::bind_constants(plan, plan.head.vars(), values)) return;
        std::optional<eval::Level> highest;
        join.start(problem_.background.budgets.example);
        join.run(plan.steps.data(), plan.steps.data() + plan.steps.size(), values, [&] {
          highest =
              std::max(highest, eval::level_of(tester_.oracle().terms(), threshold, values[compared.arg(0)]));
          return bit(compared.arg(0));
        });
        if (highest) all.push_back({*highest, static_cast<uint32_t>(example), positive});
      });
    }
    steps_ += join.steps() - before + 16 * all.size();
    std::stable_sort(all.begin(), all.end(),
                     [](const Reach& a, const Reach& b) { return b.level < a.level; });
    return all;
  }

  /// The new place is tested in full, so nothing rests on the sweep that found it.
  bool move(size_t part, size_t literal) {
    const std::vector<Reach> all = reaches(part, literal);
    const std::pair<int64_t, int> before = worth();
    std::pair<int64_t, int> top = before;
    Term best = no_term;
    int gained = 0;
    int wrong = 0;
    int covered = 0;
    for (size_t at = 0; at < all.size(); ++at) {
      const auto& [level, example, positive] = all[at];
      covered += positive ? 1 : 0;
      (positive ? gained : wrong) += (positive ? rest_.positives : rest_.negatives).test(example) ? 0 : 1;
      if ((at + 1 < all.size() && all[at + 1].level == level) || worth(gained, wrong, covered) <= top)
        continue;
      top = worth(gained, wrong, covered);
      best = level.number;
    }
    if (best == no_term) return false;
    Rule& rule = parts_[part][0];
    std::string& text =
        std::ranges::find(rule.constants, rule.body[literal].arg(1), &Constant::variable)->text;
    std::string old_text = std::exchange(text, prolog::write_constant(tester_.oracle().terms(), best));
    Candidate old_entailed = entailed_[part];
    if (test(parts_[part], entailed_[part]) && worth() > before) return true;
    text = std::move(old_text);
    entailed_[part] = std::move(old_entailed);
    return false;
  }

  eval::Tester& tester_;
  const eval::Problem& problem_ = tester_.problem();
  const combine::Objective& objective_;
  const Candidate& rest_;
  uint64_t& steps_;
  JoinedRule parts_;
  /// By part.
  std::vector<Candidate> entailed_;
};

}  // namespace

void for_each_telling_value(const eval::Column& column, const eval::Rows& positive_rows,
                            const eval::Rows& negative_rows, int least_support, Bitset& positives,
                            Bitset& negatives, const std::function<void(uint32_t)>& visit) {
  const ByValue by_positives = column.by_value(positive_rows);
  const ByValue by_negatives = column.by_value(negative_rows);
  const auto mark = [&](const ByValue& sorted, const eval::Rows& rows, uint32_t value, Bitset& examples) {
    examples.clear();
    auto entry = column.is_ranked() ? sorted.begin() : std::ranges::lower_bound(sorted, std::pair(value, 0U));
    for (; entry != sorted.end() && (column.is_ranked() ? entry->first >= value : entry->first == value);
         ++entry)
      examples.set(rows.example(entry->second));
  };
  std::set<uint32_t> values;
  positives.clear();
  negatives.clear();
  if (column.is_ranked())
    values = telling_thresholds(by_positives, by_negatives, positive_rows, negative_rows, least_support,
                                positives, negatives);
  for (size_t at = 0; !column.is_ranked() && at < by_positives.size(); ++at)
    values.insert(values.end(), by_positives[at].first);
  for (const uint32_t value : values) {
    mark(by_positives, positive_rows, value, positives);
    if (positives.count() < least_support) continue;
    mark(by_negatives, negative_rows, value, negatives);
    visit(value);
  }
}

std::optional<Candidate> with_thresholds_moved(eval::Tester& tester, const combine::Objective& objective,
                                               const Candidate& rule, const Candidate& rest,
                                               uint64_t& steps) {
  return ThresholdMover(tester, objective, rest, steps).run(rule);
}

}  // namespace musper::anytime
