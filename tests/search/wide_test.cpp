// Tasks with many predicates and examples, whose best programs are long unions. Those are where the dual
// bounds act. The reference lists every rule and solves the cover exactly.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <map>
#include <random>

#include "support/fired.hpp"
#include "support/richer.hpp"

namespace reference {
namespace {

/// Each example is a copy of one of a few kinds, so that the cover can be solved over sets of kinds. A rule
/// tests the example itself, and may test one thing that it is linked to.
class WideTask {
 public:
  WideTask(uint32_t seed, bool noisy, int most_copies)
      : random_(seed), positives_(noisy ? 7 : 8 + below(5)), negatives_(noisy ? 4 : 2 + below(3)) {
    for (int kind = 0; kind < kinds(); ++kind) {
      const bool is_noise = noisy && below(3) == 0;
      copies_.push_back(is_noise ? 1 + below(2) : 1 + below(most_copies));
      links_.push_back(below(8) == 0 ? 0 : 1U << below(things) | 1U << below(things));
    }
    // A narrow property makes a short rule for a few positives. A broad one is of use only beside others.
    for (int narrow = 3 + below(5); narrow > 0; --narrow)
      own_.push_back(1U << below(positives_) | 1U << below(positives_));
    for (int broad = 3 + below(4); broad > 0; --broad)
      own_.push_back(some_of(kinds()) | 1U << (positives_ + below(negatives_)));
    for (int property = 2 + below(3); property > 0; --property) of_things_.push_back(some_of(things));
  }

  [[nodiscard]] musper::Task load() {
    std::string facts;
    std::vector<std::string> examples;
    std::string bias = fmt::format(
        "head_pred(f,1). type(f,(a,)). body_pred(e,2). type(e,(a,b)). max_vars(2). max_body({}).", max_body);
    for (size_t at = 0; at < own_.size(); ++at)
      bias += fmt::format("body_pred(p{0},1). type(p{0},(a,)).", at);
    for (size_t at = 0; at < of_things_.size(); ++at) {
      bias += fmt::format("body_pred(r{0},1). type(r{0},(b,)).", at);
      for_each_in(of_things_[at], [&](int thing) { facts += fmt::format("r{}(t{}).\n", at, thing); });
    }
    for (int kind = 0; kind < kinds(); ++kind) {
      for (int copy = 0; copy < copies_[kind]; ++copy) {
        const std::string name = fmt::format("x{}_{}", kind, copy);
        examples.push_back(fmt::format("{}(f({})).", kind < positives_ ? "pos" : "neg", name));
        for (size_t at = 0; at < own_.size(); ++at)
          facts += has(own_[at], kind) ? fmt::format("p{}({}).\n", at, name) : "";
        for_each_in(links_[kind], [&](int thing) { facts += fmt::format("e({},t{}).\n", name, thing); });
      }
    }
    std::shuffle(examples.begin(), examples.end(), random_);
    return musper::Task::from_text(facts, fmt::format("{}\n", fmt::join(examples, "\n")), bias,
                                   for_all_ranks());
  }

  [[nodiscard]] int64_t least_cost(const Prices& prices) const {
    const Set positive = (1U << positives_) - 1;
    std::map<Set, int> rules = shortest_rules();
    if (prices.mistake > 1) std::erase_if(rules, [&](const auto& rule) { return rule.first > positive; });
    std::vector<int> sizes(size_t{1} << kinds(), INT32_MAX);
    sizes[0] = 0;
    int64_t least = INT64_MAX;
    for (Set covered = 0; covered < sizes.size(); ++covered) {
      if (sizes[covered] == INT32_MAX) continue;
      least = std::min(
          least, prices.cost(sizes[covered], copies_of(positive & ~covered), copies_of(covered & ~positive)));
      for (const auto& [more, size] : rules)
        sizes[covered | more] = std::min(sizes[covered | more], sizes[covered] + size);
    }
    return least;
  }
  [[nodiscard]] int positive_examples() const { return copies_of((1U << positives_) - 1); }

 private:
  using Set = uint32_t;
  static constexpr int things = 8;
  static constexpr int max_body = 4;

  static bool has(Set set, int member) { return (set >> member) % 2 == 1; }
  static void for_each_in(Set set, const std::function<void(int)>& visit) {
    for (; set != 0; set &= set - 1) visit(std::countr_zero(set));
  }
  static Set common_to(const std::vector<Set>& sets, Set chosen) {
    Set common = ~0U;
    for_each_in(chosen, [&](int at) { common &= sets[at]; });
    return common;
  }
  int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }
  Set some_of(int count) { return (random_() | (random_() & random_())) % (1U << count); }
  [[nodiscard]] int kinds() const { return positives_ + negatives_; }
  [[nodiscard]] int copies_of(Set set) const {
    int count = 0;
    for_each_in(set, [&](int kind) { count += copies_[kind]; });
    return count;
  }

  /// By the kinds that they cover.
  [[nodiscard]] std::map<Set, int> shortest_rules() const {
    std::map<Set, int> shortest;
    const auto note = [&](Set covered, int body) {
      if (body == 0 || body > max_body) return;
      int& known = shortest.try_emplace(covered % (1U << kinds()), 1 + body).first->second;
      known = std::min(known, 1 + body);
    };
    for (Set tests = 0; tests < 1U << own_.size(); ++tests) {
      if (std::popcount(tests) > max_body) continue;
      note(common_to(own_, tests), std::popcount(tests));
      for (Set far = 0; far < 1U << of_things_.size(); ++far) {
        Set linked = 0;
        for (int kind = 0; kind < kinds(); ++kind)
          linked |= (links_[kind] & common_to(of_things_, far)) != 0 ? 1U << kind : 0;
        note(linked & common_to(own_, tests), std::popcount(tests) + 1 + std::popcount(far));
      }
    }
    return shortest;
  }

  std::mt19937 random_;
  int positives_;
  int negatives_;
  /// By kind: how many examples it has, and the things that it is linked to.
  std::vector<int> copies_;
  std::vector<Set> links_;
  /// By property, the kinds or the things that have it.
  std::vector<Set> own_;
  std::vector<Set> of_things_;
};

/// Gives the most positives that a task had.
int compare_with_exact_cover(bool noisy, int most_copies, uint32_t count, Fired fired) {
  int most = 0;
  const Prices prices = Prices::of(noisy);
  for (uint32_t seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    WideTask task(seed, noisy, most_copies);
    musper::LearnOptions options;
    options.noisy = noisy;
    options.threads = 1 + static_cast<int>(seed % 2);
    options.pruning.batch = seed % 8 != 0;
    const musper::Result result = fired.learn(task.load(), options);
    const musper::Score& score = result.score;
    EXPECT_EQ(prices.cost(score.size, score.fn, score.fp), task.least_cost(prices)) << "seed " << seed;
    EXPECT_EQ(result.status, noisy || score.fn == 0 ? musper::Status::optimal : musper::Status::incomplete);
    most = std::max(most, task.positive_examples());
  }
  return most;
}

TEST(WideTasks, HaveTheOptimumOfAnExactCover) {
  compare_with_exact_cover(
      false, 1, 1500, {Pruner::dual_bound, Pruner::proof_by_dual_bound, Pruner::partners, Pruner::dominance});
}

TEST(WideTasks, AlsoWithHundredsOfExamples) {
  EXPECT_GT(compare_with_exact_cover(false, 60, 200,
                                     {Pruner::dual_bound, Pruner::proof_by_dual_bound, Pruner::partners}),
            256);
}

TEST(WideTasks, AlsoUnderNoise) {
  compare_with_exact_cover(true, 8, 400, {Pruner::payoff, Pruner::tolerance, Pruner::dominance});
}

TEST(WideTasks, AlsoUnderNoiseWithHundredsOfExamples) {
  EXPECT_GT(compare_with_exact_cover(true, 120, 300,
                                     {Pruner::proof_on_few_positives, Pruner::payoff, Pruner::tolerance}),
            256);
}

}  // namespace
}  // namespace reference
