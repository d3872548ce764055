#include "combine/core_bound.hpp"

#include <algorithm>
#include <cassert>
#include <tuple>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::combine {
namespace {

/// Finds cores greedily, the positives that the fewest rules cover first.
class Ascent {
 public:
  Ascent(std::span<const Candidate* const> rules, const Objective& objective, const Bitset& counted,
         size_t negatives, const std::stop_token& stop)
      : stop_(stop),
        rules_(rules),
        covering_(counted.size(), Bitset(rules.size())),
        erring_(negatives, Bitset(rules.size())),
        positive_prices_(counted.size()),
        negative_prices_(erring_.size(), objective.per_negative),
        free_(rules.size()),
        priced_(negatives, true) {
    counted.for_each([&](size_t example) { positive_prices_[example] = objective.per_positive; });
    for (size_t at = 0; at < rules.size(); ++at) {
      throw_if_stopped(stop_);
      (rules[at]->positives & counted).for_each([&](size_t example) { covering_[example].set(at); });
      rules[at]->negatives.for_each([&](size_t example) { erring_[example].set(at); });
      rule_prices_.push_back(rules[at]->size * objective.per_literal);
      excesses_.push_back(-objective.saving(0, rules[at]->fp, rules[at]->size));
    }
  }

  /// Stops once the bound is `enough`. Adds the cores' positives to `support`, and tries those in it first.
  void run(int64_t enough, Bitset& support) {
    std::vector<std::tuple<bool, int, size_t>> order;
    for (size_t example = 0; example < covering_.size(); ++example)
      order.emplace_back(!support.test(example), covering_[example].count(), example);
    std::ranges::sort(order);
    for (const size_t most_negatives : {0, 1, 2, 4, 8, 32}) {
      for (const auto& [is_new, count, positive] : order) {
        throw_if_stopped(stop_);
        while (positive_prices_[positive] > 0 && bound_ < enough) {
          const std::optional<std::vector<size_t>> negatives = negatives_for(positive, most_negatives);
          if (!negatives) break;
          add_core(positive, *negatives);
          support.set(positive);
        }
      }
    }
  }

  [[nodiscard]] int64_t bound() const { return bound_; }
  /// The least that a union with this rule costs.
  [[nodiscard]] int64_t cost_with(size_t rule) const { return bound_ + excesses_[rule]; }

 private:
  /// Negatives with a price left, so that each free rule which covers the positive covers one of them too.
  [[nodiscard]] std::optional<std::vector<size_t>> negatives_for(size_t positive, size_t most) const {
    std::vector<size_t> chosen;
    for (Bitset left = covering_[positive] & free_; !left.none(); left -= erring_[chosen.back()]) {
      if (chosen.size() == most) return std::nullopt;
      const std::optional<size_t> negative = commonest_negative(left);
      if (!negative) return std::nullopt;
      chosen.push_back(*negative);
    }
    return chosen;
  }

  /// Of those with a price left. Nothing if one of the rules has none.
  [[nodiscard]] std::optional<size_t> commonest_negative(const Bitset& rules) const {
    bool each_has_one = true;
    rules.for_each([&](size_t rule) {
      each_has_one = each_has_one && rules_[rule]->negatives.count_common(priced_) > 0;
    });
    if (!each_has_one) return std::nullopt;
    Bitset met(priced_.size());
    rules.for_each([&](size_t rule) { met |= rules_[rule]->negatives; });
    std::pair<int, size_t> commonest;
    (met & priced_).for_each([&](size_t example) {
      throw_if_stopped(stop_);
      if (const int count = erring_[example].count_common(rules); count > commonest.first)
        commonest = {count, example};
    });
    return commonest.second;
  }

  void add_core(size_t positive, const std::vector<size_t>& negatives) {
    int64_t value = positive_prices_[positive];
    Bitset erring(rules_.size());
    for (const size_t example : negatives) {
      erring |= erring_[example];
      value = std::min(value, negative_prices_[example]);
    }
    const Bitset flawless = covering_[positive] - erring;
    flawless.for_each([&](size_t rule) { value = std::min(value, rule_prices_[rule]); });
    assert(value > 0 && "everything in a core has some price left");
    bound_ += value;
    positive_prices_[positive] -= value;
    for (const size_t example : negatives) {
      if ((negative_prices_[example] -= value) == 0) priced_.reset(example);
    }
    flawless.for_each([&](size_t rule) {
      if ((rule_prices_[rule] -= value) == 0) free_.set(rule);
    });
    (flawless | erring).for_each([&](size_t rule) { excesses_[rule] -= value; });
  }

  const std::stop_token& stop_;
  std::span<const Candidate* const> rules_;
  /// By positive and by negative example, the rules that entail it.
  std::vector<Bitset> covering_;
  std::vector<Bitset> erring_;
  /// What the cores have left.
  std::vector<int64_t> positive_prices_;
  std::vector<int64_t> negative_prices_;
  std::vector<int64_t> rule_prices_;
  /// The rules of whose price nothing is left, and the negatives of whose price something is.
  Bitset free_;
  Bitset priced_;
  /// By rule, what it adds to the bound.
  std::vector<int64_t> excesses_;
  int64_t bound_ = 0;
};

}  // namespace

// Fewer rules leave room for more cores, so it goes round again.
CoreBound CoreBound::find(const std::vector<Candidate>& rules, const Objective& objective,
                          const Candidate& best, const Bitset& counted, const std::stop_token& stop) {
  assert(objective.noisy && "each error has a price");
  const int64_t unwanted = objective.cost(best, static_cast<int>(counted.size())) + objective.margin();
  CoreBound found{.rules_left = pointers_to(rules), .support = Bitset(counted.size())};
  std::vector<const Candidate*>& left = found.rules_left;
  for (size_t before = SIZE_MAX; !found.proved && left.size() < before - before / 16;) {
    before = left.size();
    Ascent ascent(left, objective, counted, best.negatives.size(), stop);
    ascent.run(unwanted, found.support);
    std::vector<const Candidate*> kept;
    for (size_t at = 0; at < left.size(); ++at) {
      if (ascent.cost_with(at) < unwanted) kept.push_back(left[at]);
    }
    left = std::move(kept);
    found.proved = ascent.bound() >= unwanted;
  }
  return found;
}

std::optional<Bitset> positives_for_proof(const std::vector<Candidate>& rules, const Objective& objective,
                                          const Candidate& best, const std::stop_token& stop) {
  const Bitset all(best.positives.size(), true);
  const int most = all.count() / 2;
  if (objective.cost(best, all.count()) > objective.saving(most, 0, 0)) return std::nullopt;
  CoreBound bound = CoreBound::find(rules, objective, best, all, stop);
  if (!bound.proved || bound.support.count() > most) return std::nullopt;
  std::vector<size_t> others;
  (all - bound.support).for_each([&](size_t example) { others.push_back(example); });
  const size_t spares = static_cast<size_t>(bound.support.count()) / tuning::cores_per_spare;
  for (size_t at = 0; at < spares; ++at) bound.support.set(others[at * others.size() / spares]);
  return std::move(bound.support);
}

}  // namespace musper::combine
