#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "api/task_parts.hpp"
#include "musper/stages.hpp"
#include "support/exhaustive.hpp"
#include "support/inner_search.hpp"
#include "support/least_cost.hpp"
#include "support/product.hpp"
#include "support/richer.hpp"
#include "support/shell.hpp"

// `optimal` keeps its meaning with constants, thresholds, negation, weights, a limit on rules and Aleph's
// modes.
namespace reference {
namespace {

Prices balanced_prices(const SmallTask& task) {
  const int64_t positives = std::ssize(task.positives);
  const int64_t negatives = std::ssize(task.negatives);
  return positives * negatives == 0 ? Prices::of(true)
                                    : Prices{std::max(positives, negatives), negatives, positives};
}

/// Facts that no rule can reach. They give each column too many values to be folded.
std::string many_values(const SmallTask& task) {
  std::string facts;
  for (const Predicate& predicate : std::span(task.predicates).first(task.target)) {
    for (int value = 100; value < 170 && predicate.procedure.empty() && !predicate.facts.empty(); ++value)
      facts += fmt::format("{}({}).\n", predicate.name, fmt::join(Tuple(predicate.types.size(), value), ","));
  }
  return facts;
}

musper::Task load_with_values(const SmallTask& task, const Openings& openings, uint32_t seed) {
  return load(task, openings.bias_text(task), seed % 4 == 1 ? many_values(task) : "");
}

uint32_t compare_values(Flavour flavour, bool thresholds, uint32_t count) {
  Fired fired{Pruner::musps, Pruner::payoff, Pruner::dominance};
  uint32_t used = 0;
  for (uint32_t seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    std::mt19937 random(seed);
    musper::LearnOptions options = with_noise(seed % 3 == 2);
    SmallTask task = random_task(seed, flavour, options.noisy);
    // The reference's constraints see no thresholds, and number no recursive rule.
    if (thresholds || task.recursion) task.constraints.clear();
    task.max_clauses = 2;
    task.max_body = flavour == Flavour::rules && (task.max_vars == 3 || thresholds) ? 3 : 2;
    const Openings openings = random_openings(task, random, thresholds);
    options.balanced = seed % 6 == 5;
    Prices prices = options.balanced ? balanced_prices(task) : Prices::of(options.noisy);
    if (seed % 5 == 4) options.rule_limit = prices.most_rules = 2;
    SCOPED_TRACE(describe(task, seed) + openings.bias_text(task));
    const int64_t least = least_cost_with_values(task, openings, prices);
    expect_least_cost(fired, load_with_values(task, openings, seed), options, prices, least,
                      task.recursion ? 2 : SIZE_MAX, "");
    used += least < least_cost_with_values(task, {}, prices) ? 1 : 0;
  }
  return used;
}

TEST(RicherSpaces, Constants) { EXPECT_GE(compare_values(Flavour::rules, false, 60), quota(60 / 6)); }
TEST(RicherSpaces, Thresholds) { EXPECT_GE(compare_values(Flavour::rules, true, 40), quota(40 / 6)); }
TEST(RicherSpaces, ConstantsUnderRecursion) {
  EXPECT_GE(compare_values(Flavour::recursion, false, 30), quota(30 / 6));
}
TEST(RicherSpaces, ThresholdsUnderRecursion) {
  EXPECT_GE(compare_values(Flavour::recursion, true, 20), quota(20 / 6));
}

/// For features that the reference knows only on unions of short rules.
struct WithValues {
  WithValues(uint32_t seed, bool noisy) : task(random_task(seed, Flavour::rules, noisy)) {
    task.constraints.clear();
    task.max_body = 2;
    std::mt19937 random(seed);
    openings = random_openings(task, random, seed % 2 == 0);
  }

  SmallTask task;
  Openings openings;
};

TEST(RicherSpaces, ValuesUnderTheFunctionalTest) {
  Fired fired{Pruner::musps, Pruner::dominance};
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 2);
    options.functional_test = true;
    auto [task, openings] = WithValues(seed, options.noisy);
    if (!make_functional(task)) continue;
    task.constraints.clear();
    SCOPED_TRACE(describe(task, seed) + openings.bias_text(task));
    const Prices prices = Prices::of(options.noisy);
    const int64_t least = least_functional_cost(task, openings, prices);
    expect_least_cost(fired, load_with_values(task, openings, seed), options, prices, least, SIZE_MAX, "");
    changed += least > least_cost_with_values(task, openings, prices) ? 1 : 0;
  }
  EXPECT_GE(changed, quota(3));
}

TEST(RicherSpaces, ValuesInJoinedRules) {
  Fired fired{Pruner::musps, Pruner::dominance};
  uint32_t helped = 0;
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 2);
    options.join = true;
    auto [task, openings] = WithValues(seed, options.noisy);
    for (Predicate& predicate : task.predicates) predicate.types.assign(predicate.types.size(), untyped);
    Predicate& target = task.predicates[task.target];
    target.inputs.assign(target.inputs.size(), true);
    task.singletons = true;
    task.datalog = false;
    task.max_body = seed % 4 < 2 ? 1 : 2;
    task.max_vars = std::min(task.max_vars, target.arity + 1);
    SCOPED_TRACE(describe(task, seed) + openings.bias_text(task));
    const Prices prices = Prices::of(options.noisy);
    const int64_t least = least_joined_cost_with_values(task, openings, prices);
    expect_least_cost(fired, load_with_values(task, openings, seed), options, prices, least, SIZE_MAX, "");
    helped += least < least_cost_with_values(task, openings, prices) ? 1 : 0;
  }
  EXPECT_GE(helped, quota(80 / 12));
}

Outline outline_of(const SmallTask& task, const musper::Task& loaded, const musper::Rules& program) {
  std::string positives;
  for (const Tuple& example : task.positives) positives += fmt::format("f({}).\n", fmt::join(example, ","));
  Outline outline;
  for (const std::string& rule : program) {
    std::vector<bool> entails;
    for (const std::optional<bool> entailed : musper::predict(loaded, {rule}, {positives}))
      entails.push_back(entailed.value_or(false));
    outline.emplace(musper::test(loaded, {rule}).score.size, entails);
  }
  return outline;
}

TEST(RicherSpaces, AllOptimalProgramsWithValues) {
  constexpr int longest = 7;
  uint32_t with_ties = 0;
  for (uint32_t seed = 0; seed < seeds(100) && !HasFailure(); ++seed) {
    const auto [task, openings] = WithValues(seed, false);
    const int64_t least = least_cost_with_values(task, openings, {});
    if (least % Prices().miss > longest) continue;
    SCOPED_TRACE(describe(task, seed) + openings.bias_text(task));
    musper::LearnOptions options;
    options.all_optimal = true;
    const musper::Task loaded = load_with_values(task, openings, seed);
    const musper::Result result = musper::learn(loaded, options);
    if (result.alternatives.size() > 200) continue;
    std::set<Outline> found{outline_of(task, loaded, result.program)};
    for (const musper::Rules& other : result.alternatives) found.insert(outline_of(task, loaded, other));
    // Thresholds in one gap count as one, though a rule may cover other positives with each.
    const std::set<Outline> all = outlines_of_cost(task, openings, least);
    EXPECT_TRUE(openings.max_numeric == 0 ? found == all : std::ranges::includes(all, found));
    with_ties += found.size() > 1 ? 1 : 0;
  }
  EXPECT_GE(with_ties, quota(10));
}

TEST(RicherSpaces, TheAnytimeSearchDisturbsNoProofWithValues) {
  Fired fired{Pruner::anytime};
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    const auto [task, openings] = WithValues(seed, noisy);
    const musper::Task loaded = load_with_values(task, openings, seed);
    musper::eval::Problem problem = loaded.parts().problems[0];
    problem.memory.head_start = 0;
    const musper::combine::Candidate best = search_once(problem, with_noise(noisy), &fired).best;
    const Prices prices = Prices::of(noisy);
    EXPECT_EQ(prices.cost(best.size, static_cast<int>(task.positives.size()) - best.tp, best.fp),
              least_cost_with_values(task, openings, prices))
        << describe(task, seed) << openings.bias_text(task);
  }
}

TEST(RicherSpaces, NothingIsClaimedWhereThresholdsGiveTooManyRules) {
  uint32_t given_up = 0;
  for (uint32_t seed = 0; seed < seeds(40) && !HasFailure(); seed += 2) {
    const auto [task, openings] = WithValues(seed, true);
    const musper::Task loaded = load_with_values(task, openings, seed);
    musper::eval::Problem problem = loaded.parts().problems[0];
    problem.memory.family = 0;
    musper::LearnOptions options = with_noise(true);
    options.anytime = false;
    const musper::search::Outcome outcome = search_once(problem, options);
    given_up += outcome.status == musper::Status::memory ? 1 : 0;
    if (outcome.status == musper::Status::memory) continue;
    EXPECT_EQ(outcome.best.size + std::ssize(task.positives) - outcome.best.tp + outcome.best.fp,
              least_cost_with_values(task, openings, Prices::of(true)))
        << describe(task, seed) << openings.bias_text(task);
  }
  EXPECT_GE(given_up, quota(1));
}

TEST(RicherSpaces, BalancedClassesAndALimitOnRules) {
  Fired fired{Pruner::payoff, Pruner::completeness, Pruner::tolerance, Pruner::dominance};
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 > 0);
    options.balanced = seed % 3 == 2;
    SmallTask task = random_task(seed, seed % 4 == 0 ? Flavour::recursion : Flavour::rules, options.noisy);
    task.constraints.clear();
    task.max_clauses = 2;
    task.max_body = std::min(task.max_body, task.recursion ? 2 : 3);
    Prices prices = options.balanced ? balanced_prices(task) : Prices::of(options.noisy);
    const int64_t unlimited = least_cost_with_values(task, {}, prices);
    if (!options.balanced || seed % 2 == 0) options.rule_limit = prices.most_rules = seed % 5 < 3 ? 1 : 2;
    SCOPED_TRACE(describe(task, seed));
    const int64_t least = least_cost_with_values(task, {}, prices);
    expect_least_cost(fired, load(task), options, prices, least, task.recursion ? 2 : SIZE_MAX, "");
    changed += least > unlimited ? 1 : 0;
  }
  EXPECT_GE(changed, quota(60 / 20));
}

TEST(RicherSpaces, WeightsForLiteralsAndErrors) {
  Fired fired{Pruner::payoff, Pruner::completeness, Pruner::tolerance, Pruner::dominance};
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    constexpr std::array<int64_t, 5> quarters = {1, 3, 4, 10, 22};
    const Prices prices{quarters[seed % 4], quarters[seed / 4 % 5], quarters[seed / 3 % 5]};
    musper::LearnOptions options = with_noise(true);
    const auto weight = [](int64_t price) { return static_cast<double>(price) / 4; };
    options.weights = {weight(prices.literal), weight(prices.miss), weight(prices.mistake)};
    SmallTask task = random_task(seed, seed % 7 == 0 ? Flavour::recursion : Flavour::rules, true);
    task.constraints.clear();
    task.max_clauses = 2;
    task.max_body = std::min(task.max_body, task.recursion ? 2 : 3);
    SCOPED_TRACE(describe(task, seed));
    const musper::Task loaded = load(task);
    const int64_t least = least_cost_with_values(task, {}, prices);
    expect_least_cost(fired, loaded, options, prices, least, task.recursion ? 2 : SIZE_MAX, "");
    const musper::Score plain = musper::learn(loaded, with_noise(true)).score;
    changed += prices.cost(plain.size, plain.fn, plain.fp) > least ? 1 : 0;
  }
  EXPECT_GE(changed, quota(80 / 10));
}

/// To the reference, a negated predicate is its complement, with inputs only.
SmallTask with_complement(SmallTask task, size_t predicate) {
  Predicate complement = task.predicates[predicate];
  complement.facts.clear();
  for (const Tuple& tuple : tuples(complement.arity)) {
    if (!task.predicates[predicate].facts.contains(tuple)) complement.facts.insert(tuple);
  }
  complement.inputs.assign(complement.inputs.size(), true);
  task.predicates.insert(task.predicates.begin() + static_cast<ptrdiff_t>(task.target++), complement);
  return task;
}

TEST(RicherSpaces, NegatedBackground) {
  Fired fired{Pruner::musps, Pruner::needed_tests};
  uint32_t used = 0;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    SmallTask task = random_task(seed, Flavour::rules, noisy);
    task.constraints.clear();
    task.max_body = task.max_vars == 3 ? 3 : 2;
    std::swap(task.positives, task.negatives);
    const size_t negated = seed % 3;
    if (task.predicates[negated].facts.empty()) continue;  // undefined, so Prolog cannot negate it
    const std::string bias =
        fmt::format("neg_bk((p{},)). {}", negated, task.singletons ? "allow_singletons." : "");
    SCOPED_TRACE(describe(task, seed) + bias);
    used += expect_least_cost(fired, load(task, bias), with_noise(noisy), Prices::of(noisy),
                              least_cost(with_complement(task, negated), noisy), SIZE_MAX, "\\+")
                ? 1
                : 0;
  }
  EXPECT_GE(used, quota(60 / 6));
}

enum class With : uint8_t { nothing, values, recursion };

uint32_t compare_negated_inventions(With with, uint32_t count) {
  Fired fired{Pruner::polarity, Pruner::musps};
  uint32_t used = 0;
  for (uint32_t seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    SmallTask task = random_task(seed, Flavour::invention, noisy);
    std::swap(task.positives, task.negatives);
    task.constraints.clear();
    task.invention = false;
    task.recursion = with == With::recursion;
    if (with != With::nothing) task.max_clauses = task.recursion ? 3 : 2;
    if (task.recursion) task.max_vars = 2;
    task.singletons = task.max_clauses == 2 && seed % 2 == 0;
    task.max_literals = task.max_clauses == 2 ? 100 : 8;
    for (Predicate& predicate : task.predicates) {
      predicate.types.assign(predicate.types.size(), untyped);
      predicate.declares_direction = !predicate.procedure.empty();
      if (predicate.procedure.empty()) predicate.inputs.assign(predicate.inputs.size(), false);
    }
    std::mt19937 random(seed);
    Openings openings = with == With::values ? random_openings(task, random, seed % 4 > 1) : Openings();
    openings.max_magic = std::min(openings.max_magic, 1);
    openings.max_numeric = std::min(openings.max_numeric, 1);
    if (with == With::values && task.predicates[task.target].arity == 1) task.max_vars = 2;
    std::erase_if(openings.magic, [&](const auto& place) { return place.first == task.target; });
    const bool negates_background =
        with != With::values && seed % 4 == 0 && !task.predicates[0].facts.empty();
    const std::string bias =
        fmt::format("enable_nepi. {} {} {}", task.singletons ? "allow_singletons." : "",
                    negates_background ? "neg_bk((p0,))." : "", openings.bias_text(task));
    SCOPED_TRACE(describe(task, seed) + bias);
    const SmallTask plain = negates_background ? with_complement(task, 0) : task;
    const auto negating = least_cost_with_negated_inventions(plain, openings, Prices::of(noisy));
    if (!negating) continue;
    const int64_t least = std::min<int64_t>(*negating, least_cost(plain, noisy));
    used += expect_least_cost(fired, load(task, bias), with_noise(noisy), Prices::of(noisy), least,
                              static_cast<size_t>(task.max_clauses), "\\+ inv")
                ? 1
                : 0;
  }
  return used;
}

TEST(RicherSpaces, NegatedInventions) {
  EXPECT_GE(compare_negated_inventions(With::nothing, 30), quota(30 / 6));
}
TEST(RicherSpaces, NegatedInventionsWithValues) {
  EXPECT_GE(compare_negated_inventions(With::values, 40), quota(40 / 15));
}
TEST(RicherSpaces, NegatedInventionsUnderRecursion) {
  EXPECT_GE(compare_negated_inventions(With::recursion, 20), quota(20 / 10));
}

/// An Aleph task, and the plain one that has a predicate for each constant and each repeated variable.
class AlephTwins {
 public:
  AlephTwins(uint32_t seed, bool noisy) : random_(seed), given_(random_task(seed, Flavour::rules, noisy)) {
    plain = given_;
    plain.constraints.clear();
    plain.predicates.clear();
    plain.singletons = true;
    plain.datalog = false;
    plain.max_vars = 3;
    plain.max_body = 2;
    const Predicate& head = given_.predicates[given_.target];
    text = fmt::format(":- set(clauselength,3).\n:- modeh(1,f({})).\n",
                       fmt::join(std::vector<std::string>(head.types.size(), "+t"), ","));
    for (size_t at = 0; at < 2; ++at) add_binary(given_.predicates[at], head.arity);
    if (random_() % 2 == 0) add_comparison(head.arity);
    if (random_() % 4 == 0) allow_one_layer(head.arity);
    if (head.arity == 2 &&
        std::ranges::any_of(plain.positives, [](const Tuple& example) { return example[0] == example[1]; }))
      add_equality_of_head();
    plain.target = plain.predicates.size();
    plain.predicates.push_back({"f",
                                head.arity,
                                Tuple(head.types.size(), untyped),
                                std::vector<bool>(head.types.size(), true),
                                true,
                                {},
                                {}});
  }

  SmallTask plain;
  std::string text;

 private:
  Predicate& add(std::vector<bool> inputs) {
    const auto arity = static_cast<int>(inputs.size());
    return plain.predicates.emplace_back(
        Predicate{"p", arity, Tuple(inputs.size(), untyped), std::move(inputs), true, {}, {}});
  }

  void add_binary(const Predicate& given, int head_arity) {
    text += fmt::format(":- determination(f/{},{}/2).\n", head_arity, given.name);
    const unsigned modes = 1 + random_() % 3;
    if (modes % 2 == 1) {
      text += fmt::format(":- modeb(*,{}(+t,-t)).\n", given.name);
      add({true, false}).facts = given.facts;
      Predicate& loops = add({true});
      for (const Tuple& fact : given.facts) {
        if (fact[0] == fact[1]) loops.facts.insert({fact[0]});
      }
    }
    if (modes >= 2) text += fmt::format(":- modeb(*,{}(+t,#t)).\n", given.name);
    for (int value = 0; modes >= 2 && value < constants; ++value) {
      Predicate& with_value = add({true});
      for (const Tuple& fact : given.facts) {
        if (fact[1] == value) with_value.facts.insert({fact[0]});
      }
    }
    for (const Tuple& fact : given.facts) text += fmt::format("{}({}).\n", given.name, fmt::join(fact, ","));
  }

  void add_comparison(int head_arity) {
    text += fmt::format(":- determination(f/{},gteq/2).\n:- modeb(1,gteq(+t,#t)).\n", head_arity);
    text += "gteq(X,Y) :- nonvar(Y), X >= Y.\ngteq(X,X).\n";
    for (int least = 0; least < constants; ++least) {
      Predicate& above = add({true});
      for (int value = least; value < constants; ++value) above.facts.insert({value});
    }
  }

  void add_equality_of_head() {
    Predicate& equal = add({true, true});
    for (int value = 0; value < constants; ++value) equal.facts.insert({value, value});
  }

  void allow_one_layer(int head_arity) {
    text += ":- set(i,1).\n";
    const auto too_deep = [=](const Clause& clause, int) {
      return std::ranges::any_of(clause.body, [&](const Atom& atom) { return atom.vars[0] >= head_arity; });
    };
    plain.constraints.push_back({"", too_deep});
  }

  std::mt19937 random_;
  SmallTask given_;
};

TEST(RicherSpaces, AlephModes) {
  Fired fired{Pruner::musps, Pruner::dominance};
  const testing_support::Scratch scratch;
  uint32_t used = 0;
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    const AlephTwins twins(seed, noisy);
    scratch.write("t.b", twins.text);
    for (const auto& [name, examples] :
         {std::pair("t.f", twins.plain.positives), {"t.n", twins.plain.negatives}}) {
      std::string facts;
      for (const Tuple& example : examples) facts += fmt::format("f({}).\n", fmt::join(example, ","));
      scratch.write(name, facts);
    }
    SCOPED_TRACE(fmt::format("seed {}\n{}{}", seed, twins.text, twins.plain.examples_text()));
    musper::TaskOptions options;
    options.max_vars = twins.plain.max_vars;
    options.max_literals = twins.plain.max_literals;
    const musper::Task task = musper::Task::load(musper::TaskPaths::in(scratch.path() / "t.b"), options);
    used += expect_least_cost(fired, task, with_noise(noisy), Prices::of(noisy),
                              least_cost(twins.plain, noisy), SIZE_MAX, "gteq")
                ? 1
                : 0;
  }
  EXPECT_GE(used, quota(80 / 12));
}

}  // namespace
}  // namespace reference
