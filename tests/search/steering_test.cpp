#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "support/exhaustive.hpp"
#include "support/least_cost.hpp"

// The lower bound, starts, given rules, bounds on a rule and hooks, each against exhaustive search.
namespace reference {
namespace {

Flavour flavour_for(uint32_t seed) {
  return seed % 8 == 7 ? Flavour::invention : seed % 4 == 1 ? Flavour::recursion : Flavour::rules;
}

musper::Text text_of(const musper::Rules& rules) { return {fmt::format("{}\n", fmt::join(rules, "\n"))}; }

int cost_of(const musper::Score& score, bool noisy) {
  return Counts{score.size, score.fn, score.fp}.cost(noisy);
}

/// Each once, shortest first.
Clauses distinct_rules(const SmallTask& task, bool recursive) {
  std::set<Clause> forms;
  for (const Clause& clause : all_rules(task, task.target, recursive, 0))
    forms.insert(normal_form(task, clause));
  Clauses rules(forms.begin(), forms.end());
  std::ranges::stable_sort(rules, {}, &Clause::size);
  return rules;
}

/// Of the given rules with any union of these.
int least_union(const SmallTask& task, const Clauses& given, const Clauses& rules, bool noisy) {
  const auto entailed = [&](const Clauses& program) {
    const std::set<Tuple> model = least_model(task, program);
    std::pair<uint32_t, uint32_t> bits;
    for (size_t at = 0; at < task.positives.size(); ++at)
      bits.first |= model.contains(task.positives[at]) ? 1U << at : 0;
    for (size_t at = 0; at < task.negatives.size(); ++at)
      bits.second |= model.contains(task.negatives[at]) ? 1U << at : 0;
    return bits;
  };
  std::map<std::pair<uint32_t, uint32_t>, int> alone;
  for (const Clause& rule : rules) alone.try_emplace(entailed({rule}), rule.size());
  std::map<std::pair<uint32_t, uint32_t>, int> sizes{{entailed(given), count(task, given).size}};
  int least = INT32_MAX;
  // A union covers more positives, which is a larger key.
  for (const auto& [covered, size] : sizes) {
    least =
        std::min(least, Counts{size, static_cast<int>(task.positives.size()) - std::popcount(covered.first),
                               std::popcount(covered.second)}
                            .cost(noisy));
    for (const auto& [more, extra] : alone) {
      const std::pair both(covered.first | more.first, covered.second | more.second);
      if (both.first == covered.first || size + extra > task.max_literals ||
          Counts{size + extra, 0, std::popcount(both.second)}.cost(noisy) >= least)
        continue;
      int& known = sizes.try_emplace(both, size + extra).first->second;
      known = std::min(known, size + extra);
    }
  }
  return least;
}

TEST(LowerBound, HoldsWhereverTheSearchStops) {
  uint32_t open = 0;
  for (uint32_t seed = 0; seed < seeds(160) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 0);
    const SmallTask task = random_task(seed, flavour_for(seed), options.noisy);
    SCOPED_TRACE(describe(task, seed));
    const int least = least_cost(task, options.noisy);
    const double most = options.noisy || least < 1000 ? least : INFINITY;
    const musper::Task loaded = load(task);
    int reports = 0;
    options.on_progress = [&](const musper::Progress& progress) {
      ++reports;
      EXPECT_LE(progress.lower_bound, most);
    };
    const musper::Result whole = musper::learn(loaded, options);
    EXPECT_EQ(whole.lower_bound,
              whole.status == musper::Status::optimal ? std::optional(whole.cost) : std::nullopt);

    std::stop_source stopping;
    auto left = static_cast<int>(std::mt19937(seed)() % static_cast<uint32_t>(reports + 1));
    options.stop = stopping.get_token();
    options.on_progress = [&](const musper::Progress&) {
      if (left-- == 0) stopping.request_stop();
    };
    const musper::Result stopped = musper::learn(loaded, options);
    EXPECT_LE(stopped.lower_bound.value_or(INFINITY), most);
    open += stopped.status == musper::Status::interrupted && stopped.lower_bound > 2 ? 1 : 0;
  }
  EXPECT_GE(open, quota(20));
}

TEST(LowerBound, HoldsUnderWeightsAndForJoinedRules) {
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(true);
    SmallTask task = random_task(seed, Flavour::rules, true);
    task.max_body = 2;
    options.join = seed % 2 == 0;
    options.balanced = seed % 3 == 0;
    options.weights = {0.25 * (1 + seed % 5), 1.5, 0.75};
    double highest = 0;
    options.on_progress = [&](const musper::Progress& progress) {
      highest = std::max(highest, progress.lower_bound);
    };
    const musper::Result result = musper::learn(load(task), options);
    SCOPED_TRACE(describe(task, seed));
    EXPECT_LE(highest, result.cost);
    EXPECT_EQ(result.lower_bound, result.cost);
    const auto [size, tp, fn, tn, fp] = result.score;
    if (!options.balanced) {
      EXPECT_DOUBLE_EQ(result.cost, options.weights.literal * size + 1.5 * fn + 0.75 * fp);
    }
  }
}

TEST(Start, ChangesNoOptimumAndIsNeverLost) {
  uint32_t spared = 0;
  for (uint32_t seed = 0; seed < seeds(100) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 0);
    const SmallTask task = random_task(seed, flavour_for(seed), options.noisy);
    SCOPED_TRACE(describe(task, seed));
    const musper::Task loaded = load(task);
    const musper::Result first = musper::learn(loaded, options);
    const int cost = cost_of(first.score, options.noisy);
    if (const Clauses rules = all_rules(task, task.target, false, 0);
        !rules.empty() && rules[seed % rules.size()].size() <= task.max_literals) {
      options.start = {task.text({rules[seed % rules.size()]})};
      const musper::Result from_any = musper::learn(loaded, options);
      EXPECT_TRUE(cost_of(from_any.score, options.noisy) == cost ||
                  (first.program.size() > 2 && flavour_for(seed) != Flavour::rules));
    }
    options.start = text_of(first.program);
    const musper::Result again = musper::learn(loaded, options);
    EXPECT_LE(cost_of(again.score, options.noisy), cost);
    EXPECT_EQ(again.status, first.status);
    spared += again.statistics.programs_tested < first.statistics.programs_tested ? 1 : 0;
    options.timeout_seconds = 0;
    EXPECT_LE(cost_of(musper::learn(loaded, options).score, options.noisy), cost);
  }
  EXPECT_GE(spared, quota(10));
}

TEST(Explain, KnowsWhichRulesAreInTheSpace) {
  std::array<uint32_t, 2> seen{};
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    SmallTask task = random_task(seed, Flavour::rules);
    task.max_literals = 100;
    task.max_vars = 3;
    task.max_body = 2;
    SmallTask wider = task;
    wider.constraints.clear();
    wider.datalog = false;
    wider.singletons = true;
    (seed % 2 == 0 ? wider.max_body : wider.max_vars) += 1;
    for (Predicate& predicate : wider.predicates) {
      predicate.types.assign(predicate.types.size(), untyped);
      predicate.inputs.assign(predicate.inputs.size(), false);
    }
    Clauses inside = distinct_rules(task, false);
    for (Clause& rule : inside) rule = normal_form(wider, rule);
    const Clauses others = all_rules(wider, task.target, false, 0);
    const musper::Task loaded = load(task);
    std::mt19937 random(seed);
    for (int draw = 0; draw < 12; ++draw) {
      const Clauses& from = draw % 2 == 0 && !inside.empty() ? inside : others;
      const Clause rule = normal_form(wider, from[random() % from.size()]);
      const bool is_inside = std::ranges::count(inside, rule) > 0;
      const std::optional<musper::Outside> outside = musper::explain(loaded, {task.text({rule})}).outside;
      EXPECT_EQ(!outside, is_inside) << task.text({rule}) << outside.value_or(musper::Outside()).cause
                                     << describe(task, seed);
      ++seen.at(is_inside ? 1 : 0);
    }
  }
  EXPECT_GE(std::ranges::min(seen), quota(100));
}

TEST(Explain, FindsEachAnswerInTheSpace) {
  for (uint32_t seed = 0; seed < seeds(90) && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    SmallTask task = random_task(seed, seed % 3 == 0 ? Flavour::recursion : Flavour::rules);
    task.max_body = 2;
    task.max_clauses = 2;
    musper::LearnOptions options;
    options.join = seed % 4 == 1;
    if (options.join) task.constraints.clear();
    const std::string more = random_openings(task, random, seed % 2 == 0).bias_text(task) +
                             (task.predicates[1].facts.empty() ? "" : "neg_bk((p1,)).");
    const musper::Task loaded = load(task, more);
    const musper::Result result = musper::learn(loaded, options);
    const musper::Explanation explanation = musper::explain(loaded, text_of(result.program), options.join);
    const std::string cause = explanation.outside.value_or(musper::Outside()).cause;
    EXPECT_TRUE(cause.empty() || cause.find("max_clauses") != std::string::npos)
        << cause << text_of(result.program).content << describe(task, seed) << more;
    EXPECT_EQ(explanation.rules.size(), result.program.size());
  }
}

TEST(List, GivesEachRuleOnce) {
  for (uint32_t seed = 0; seed < seeds(40) && !HasFailure(); ++seed) {
    SmallTask task = random_task(seed, Flavour::rules);
    task.max_body = std::min(task.max_body, 3);
    const int size = 2 + static_cast<int>(seed) % task.max_body;
    Clauses wanted = distinct_rules(task, false);
    std::erase_if(wanted,
                  [&](const Clause& rule) { return rule.size() != size || size > task.max_literals; });
    Clauses listed;
    musper::list_hypotheses(load(task), size, [&](const musper::Rules& program) {
      listed.push_back(normal_form(task, task.read(program).at(0)));
      return true;
    });
    std::sort(listed.begin(), listed.end());
    EXPECT_TRUE(listed == wanted) << listed.size() << " for " << wanted.size() << describe(task, seed);
  }
}

musper::Task load_with_given(const SmallTask& task, const Clause& given) {
  musper::TaskOptions options = for_all_ranks();
  options.no_singletons = !task.singletons;
  options.max_literals = task.max_literals;
  options.given = {task.text({given})};
  return musper::Task::from_text(task.background_text(), task.examples_text(), task.bias_text(), options);
}

/// Of the given rule with at most two others.
int least_with_two_more(const SmallTask& task, const Clause& given, bool noisy) {
  Clauses rules = distinct_rules(task, false);
  if (task.recursion) std::ranges::copy(distinct_rules(task, true), std::back_inserter(rules));
  int least = count(task, {given}).cost(noisy);
  const auto offer = [&](const Clauses& program, int size) {
    if (size <= task.max_literals && size < least) least = std::min(least, count(task, program).cost(noisy));
  };
  for (size_t first = 0; first < rules.size(); ++first) {
    const int size = given.size() + rules[first].size();
    offer({given, rules[first]}, size);
    for (size_t second = 0; second < first; ++second) {
      if (size + rules[second].size() <= task.max_literals)
        offer({given, rules[first], rules[second]}, size + rules[second].size());
    }
  }
  return least;
}

/// The given rule is one that helps, if a few draws find one.
uint32_t compare_given(Flavour flavour, bool recursive, uint32_t tasks) {
  Fired fired{Pruner::musps};
  uint32_t completed = 0;
  for (uint32_t seed = 0; seed < seeds(tasks) && !testing::Test::HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    SmallTask task = random_task(seed, flavour, noisy);
    task.constraints.clear();
    task.max_body = 2;
    task.max_clauses = 2;
    // A given rule is run as it is written, so it must not depend on the order of its calls.
    if (std::ranges::any_of(task.predicates, [](const Predicate& p) { return !p.procedure.empty(); }))
      continue;
    Clauses choices = distinct_rules(task, recursive);
    std::erase_if(choices, [&](const Clause& rule) { return !noisy && count(task, {rule}).fp > 0; });
    if (choices.empty()) continue;
    const Clause given = choices[std::mt19937(seed)() % choices.size()];
    task.max_literals = flavour == Flavour::rules ? 100 : given.size() + 5;
    task.recursion = task.recursion && !(recursive && seed % 2 == 0);
    SCOPED_TRACE(describe(task, seed) + "given " + task.text({given}));
    const int least = flavour == Flavour::rules
                          ? least_union(task, {given}, distinct_rules(task, false), noisy)
                          : least_with_two_more(task, given, noisy);
    expect_least_cost(fired, load_with_given(task, given), with_noise(noisy), Prices::of(noisy), least,
                      SIZE_MAX, "");
    completed += least < count(task, {given}).cost(noisy) ? 1 : 0;
  }
  return completed;
}

TEST(Given, ARuleBesideAUnion) { EXPECT_GE(compare_given(Flavour::rules, false, 80), quota(15)); }
TEST(Given, ABaseRuleUnderRecursion) { EXPECT_GE(compare_given(Flavour::recursion, false, 40), quota(8)); }
TEST(Given, ARecursiveRule) { EXPECT_GE(compare_given(Flavour::recursion, true, 40), quota(8)); }

/// `admits` gets a rule and its counts.
uint32_t compare_restricted(const std::string& bias, const std::string& background, bool noisy,
                            const std::function<bool(const Clause&, int tp, int fp)>& admits) {
  Fired fired{Pruner::musps, Pruner::dominance};
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(50) && !testing::Test::HasFailure(); ++seed) {
    SmallTask task = random_task(seed, Flavour::rules, noisy);
    task.max_body = task.max_vars == 3 ? 3 : 2;
    SCOPED_TRACE(describe(task, seed) + bias);
    const Clauses all = distinct_rules(task, false);
    Clauses admitted;
    std::ranges::copy_if(all, std::back_inserter(admitted), [&](const Clause& rule) {
      const Counts counts = count(task, {rule});
      return admits(rule, static_cast<int>(task.positives.size()) - counts.fn, counts.fp);
    });
    const int least = least_union(task, {}, admitted, noisy);
    for (const char* pruning : {"none", "all"}) {
      musper::LearnOptions options;
      options.pruning = musper::Pruning::parse(pruning);
      EXPECT_EQ(cost_of(fired.learn(load(task, bias, background), options).score, noisy), least) << pruning;
    }
    changed += least > least_union(task, {}, all, noisy) ? 1 : 0;
  }
  return changed;
}

TEST(RuleBounds, OnThePositives) {
  EXPECT_GE(
      compare_restricted("min_rule_tp(3).", "", false, [](const Clause&, int tp, int) { return tp >= 3; }),
      quota(5));
}

TEST(RuleBounds, OnTheErrors) {
  EXPECT_GE(
      compare_restricted("max_rule_fp(1). min_rule_accuracy(90).", "", true,
                         [](const Clause&, int tp, int fp) { return fp <= 1 && 10 * tp >= 9 * (tp + fp); }),
      quota(2));
}

TEST(Hooks, APrunedRuleTakesItsExtensionsWithIt) {
  const std::string hook =
      "has((A,B),G) :- !, (has(A,G) ; has(B,G)).\nhas(G,G).\ncut((_:-Body)) :- has(Body,p0(_,_)).\n";
  EXPECT_GE(compare_restricted("prune_with(cut).", hook, false,
                               [](const Clause& rule, int, int) { return rule.calls(0) == 0; }),
            quota(5));
}

TEST(Hooks, ARejectedRuleMayHaveExtensions) {
  EXPECT_GE(compare_restricted("reject_with(short).", "short(_) :- hypothesis(_,_,[_,_,2]).\n", false,
                               [](const Clause& rule, int, int) { return rule.size() != 2; }),
            quota(5));
}

}  // namespace
}  // namespace reference
