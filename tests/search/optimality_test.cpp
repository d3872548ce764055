#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <regex>

#include "api/task_parts.hpp"
#include "support/exhaustive.hpp"
#include "support/inner_search.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

// The promise: on seeded random tasks, the product's optimum is that of an independent exhaustive learner.
namespace reference {
namespace {

using enum Pruner;

/// Each kind alone, all together, and one more mixture that varies with the seed.
std::vector<std::string> pruning_choices(uint32_t seed) {
  std::vector<std::string> choices{"musp", "bk", "dominance", "bound", "reducible", "batch"};
  std::string mixture = "none";
  for (size_t kind = 0; kind < choices.size(); ++kind)
    mixture += (seed * 37 >> kind) % 2 == 1 ? "," + choices[kind] : "";
  choices.insert(choices.end(), {"none", "all", mixture});
  return choices;
}

/// A union with a recursive or inventing program may beat everything that `optimal` ranges over.
bool is_wider_union(const SmallTask& task, const Clauses& program) {
  const bool inner_calls = std::any_of(program.begin(), program.end(), [&](const Clause& c) {
    return c.head > task.target || c.calls(task.target) > 0;
  });
  return inner_calls &&
         (std::ssize(program) > task.max_clauses || (!task.constraints.empty() && program.size() > 2));
}

void expect_optimal(SmallTask task, const musper::Result& result, bool noisy, int least) {
  SCOPED_TRACE(fmt::format("{}", fmt::join(result.program, "\n")));
  const Clauses program = task.read(result.program);
  const Counts counts = count(task, program);
  EXPECT_EQ(std::tie(counts.size, counts.fn, counts.fp),
            std::tie(result.score.size, result.score.fn, result.score.fp));
  EXPECT_EQ(counts.cost(noisy), is_wider_union(task, program) ? std::min(least, counts.cost(noisy)) : least);
  EXPECT_EQ(result.status, noisy || counts.fn == 0 ? musper::Status::optimal : musper::Status::incomplete);
  EXPECT_LE(counts.size, task.max_literals);
}

void compare_with_exhaustive_search(Flavour flavour, bool noisy, uint32_t count, Fired fired) {
  uint32_t solved = 0;
  for (uint32_t seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, flavour, noisy);
    SCOPED_TRACE(describe(task, seed));
    const int least = least_cost(task, noisy);
    solved += least < reference::count(task, {}).cost(noisy) ? 1 : 0;
    const musper::Task loaded = load(task);
    for (const std::string& pruning : pruning_choices(seed)) {
      SCOPED_TRACE("--pruning " + pruning);
      musper::LearnOptions options;
      options.noisy = noisy;
      options.pruning = musper::Pruning::parse(pruning);
      options.threads = pruning == "all" ? 2 : 1;
      expect_optimal(task, fired.learn(loaded, options), noisy, least);
    }
  }
  EXPECT_GE(solved, quota(count / 3)) << "too many of the tasks have only the empty program";
}

TEST(Optimality, UnionsOfRules) {
  compare_with_exhaustive_search(
      Flavour::rules, false, 250,
      {mergeable_keys, mergeable_equalities, refuted_pairs, subsumed_literal, indiscriminate_literal,
       generalisations_of_inconsistent, specialisations_of_consistent, musps, partners, dominance,
       needed_tests, failed_tests, shared_tests, mirror_images});
}
TEST(Optimality, Recursion) {
  compare_with_exhaustive_search(
      Flavour::recursion, false, 120,
      {inconsistent_base, idle_literal, generalisations_of_inconsistent, specialisations_of_consistent, musps,
       completeness, partners, dominance, empty_slots, last_steps, needed_predicates, wrong_derivation});
}

TEST(Optimality, RecursionInAClosedWorld) {
  compare_with_exhaustive_search(Flavour::closed_world, false, 40,
                                 {last_steps, needed_predicates, refuted_by_positives});
}
TEST(Optimality, RelationsThatUndoEachOther) {
  compare_with_exhaustive_search(Flavour::inverses, false, 40, {forced_equality, implied_literal});
}
TEST(Optimality, Invention) {
  compare_with_exhaustive_search(
      Flavour::invention, false, 40,
      {inconsistent_base, subsumed_literal, musps, completeness, empty_slots, unfolding, invention_order,
       inconsistent_part, last_steps, needed_predicates, wrong_derivation});
}
TEST(Optimality, NoisyUnionsOfRules) {
  compare_with_exhaustive_search(
      Flavour::rules, true, 120,
      {musps, payoff, tolerance, dominance, needed_tests, failed_tests, shared_tests});
}
TEST(Optimality, NoisyRecursion) {
  compare_with_exhaustive_search(Flavour::recursion, true, 50,
                                 {inconsistent_base, idle_literal, unpaid_literal, payoff, completeness});
}
TEST(Optimality, NoisyInvention) {
  compare_with_exhaustive_search(Flavour::invention, true, 20, {inconsistent_base, payoff, completeness});
}

musper::search::Outcome search_within(const musper::Task& task, bool noisy, musper::Budget budget,
                                      int threads, Fired* fired = nullptr) {
  musper::eval::Problem problem = task.parts().problems[0];
  problem.memory = budget;
  musper::LearnOptions options;
  options.noisy = noisy;
  return tbb::task_arena(threads).execute([&] { return search_once(problem, options, fired); });
}

Counts counts_of(const musper::combine::Candidate& program) {
  return {program.size, static_cast<int>(program.positives.size()) - program.tp, program.fp};
}

void expect_least(const SmallTask& task, const musper::search::Outcome& outcome, bool noisy) {
  const int cost = counts_of(outcome.best).cost(noisy);
  const int least = least_cost(task, noisy);
  const bool may_be_wider = musper::has_inner_calls(outcome.best.program) && outcome.best.rules() > 2;
  EXPECT_EQ(cost, may_be_wider ? std::min(least, cost) : least);
  EXPECT_LE(outcome.status, musper::Status::incomplete);
}

/// A search that strays from the usual one does other work, which shows that the budget was
/// reached.
void compare_within(musper::Budget budget, int threads, Fired fired = {}) {
  uint32_t strayed = 0;
  for (uint32_t seed = 0; seed < seeds(120) && !testing::Test::HasFailure(); ++seed) {
    const bool noisy = seed % 4 == 0;
    const SmallTask task = random_task(seed, seed % 3 == 0 ? Flavour::recursion : Flavour::rules, noisy);
    SCOPED_TRACE(describe(task, seed));
    const musper::Task loaded = load(task);
    const musper::search::Outcome outcome = search_within(loaded, noisy, budget, threads, &fired);
    expect_least(task, outcome, noisy);
    const musper::search::Outcome usual = search_within(loaded, noisy, {}, 1);
    strayed += outcome.statistics.sat_calls != usual.statistics.sat_calls ||
                       outcome.statistics.programs_tested != usual.statistics.programs_tested
                   ? 1
                   : 0;
  }
  EXPECT_GE(strayed, quota(10));
}

TEST(Optimality, SolversThatOutgrowTheirShareAreSplit) { compare_within({.clauses = 4000}, 1); }
TEST(Optimality, IdleThreadsTakeCubes) { compare_within({.unshared_steps = 0}, 16); }
TEST(Optimality, RoundsOverlap) { compare_within({.unshared_steps = 0}, 2); }
TEST(Optimality, AFullStoreLosesNoProgram) { compare_within({.constraints = 1000}, 1); }
TEST(Optimality, ForgottenFamiliesAreOpenedAgain) { compare_within({.stems = 1000, .rows = 0}, 1); }
TEST(Optimality, LargeFamiliesWait) { compare_within({.large_rows = 0}, 1); }
TEST(Optimality, FamiliesThatOutgrowTheirAllowanceAreSplit) { compare_within({.family = 300}, 1); }
TEST(Optimality, WithNoRoomAtAll) {
  compare_within({.clauses = 0,
                  .constraints = 0,
                  .stems = 0,
                  .rows = 0,
                  .round = 0,
                  .family = 0,
                  .tests = 0,
                  .calls = 0,
                  .unshared_steps = 0,
                  .large_rows = 0},
                 4);
}

TEST(Optimality, RulesAreChosenInAClosedWorld) {
  Fired fired{proof_by_rule_choice};
  for (uint32_t seed = 0; seed < seeds(80) && !testing::Test::HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, Flavour::closed_world, false);
    SCOPED_TRACE(describe(task, seed));
    expect_least(
        task,
        search_within(load(task), false, {.steps_between_choices = seed % 2 == 0 ? 1U : 20'000U}, 1, &fired),
        false);
  }
}

TEST(Optimality, EveryFamilyOfProgramsIsWalked) {
  Fired fired{program_families};
  constexpr auto flavours =
      std::array{Flavour::recursion, Flavour::closed_world, Flavour::recursion, Flavour::invention};
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, flavours[seed % flavours.size()]);
    SCOPED_TRACE(describe(task, seed));
    expect_least(task, search_within(load(task), false, {.unwalked_steps = 0}, 1, &fired), false);
  }
}

TEST(Optimality, EveryNoisyFamilyOfProgramsIsWalked) {
  Fired fired{program_families};
  for (uint32_t seed = 0; seed < seeds(48) && !HasFailure(); ++seed) {
    const SmallTask task = random_task(seed, seed % 4 == 3 ? Flavour::invention : Flavour::recursion, true);
    SCOPED_TRACE(describe(task, seed));
    expect_least(task, search_within(load(task), true, {.unwalked_steps = 0}, 1, &fired), true);
  }
}

TEST(Optimality, RoundsThatOverlapRepeatExactly) {
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    const SmallTask task =
        random_task(seed, seed % 2 == 0 ? Flavour::recursion : Flavour::rules, seed % 5 == 0);
    const musper::Task loaded = load(task);
    const auto run = [&] {
      const musper::search::Outcome outcome =
          search_within(loaded, seed % 5 == 0, {.unshared_steps = 0}, 2 + static_cast<int>(seed % 3));
      return std::tuple(outcome.best.program, outcome.statistics.programs_tested,
                        outcome.statistics.sat_calls, outcome.statistics.musps);
    };
    const auto first = run();
    for (int again = 0; again < 3; ++again) EXPECT_TRUE(run() == first) << describe(task, seed);
  }
}

TEST(Budget, AFullStoreStillCountsMusps) {
  const auto task = musper::Task::load(musper::TaskPaths::in(testing_support::source_folder() / "data/last"));
  const auto musps_within = [&](musper::Budget budget) {
    musper::eval::Problem problem = task.parts().problems[0];
    problem.memory = budget;
    musper::LearnOptions options;
    options.anytime = false;
    return tbb::task_arena(1).execute([&] { return search_once(problem, options).statistics.musps; });
  };
  EXPECT_GT(musps_within({}), 2U);
  EXPECT_GE(musps_within({.constraints = 0}), musps_within({}));
}

// That rule's stem is empty, so only its probe can fail.
TEST(Families, AFailedTestOnAHeadVariableGivesAMusp) {
  const auto task =
      musper::Task::load(musper::TaskPaths::in(testing_support::source_folder() / "data/family"));
  std::vector<std::string> musps;
  musper::LearnOptions options;
  options.on_musp = [&](const musper::Musp& musp) { musps.push_back(musp.rules.at(0)); };
  musper::learn(task, options);
  EXPECT_EQ(std::ranges::count(musps, "grandmother(V0,V1):- parent(V0,V1)."), 1);
}

TEST(Optimality, IsNotClaimedWhereMaxSatHasNoRoom) {
  uint32_t given_up = 0;
  for (uint32_t seed = 0; seed < seeds(200); ++seed) {
    const SmallTask task = random_task(seed, Flavour::rules, true);
    const musper::search::Outcome outcome = search_within(load(task), true, {.cover = 0}, 1);
    if (outcome.status == musper::Status::memory) {
      ++given_up;
    } else {
      const musper::search::Outcome usual = search_within(load(task), true, {}, 1);
      EXPECT_EQ(counts_of(outcome.best).cost(true), counts_of(usual.best).cost(true)) << describe(task, seed);
    }
  }
  EXPECT_GE(given_up, quota(1));
}

TEST(Optimality, TheAnytimeSearchDisturbsNoProof) {
  Fired fired{anytime};
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 0;
    const SmallTask task = random_task(seed, seed % 6 == 1 ? Flavour::recursion : Flavour::rules, noisy);
    const musper::search::Outcome outcome =
        search_within(load(task), noisy, {.head_start = 0}, 1 + static_cast<int>(seed / 6 % 2), &fired);
    // A union of programs may beat everything that `optimal` ranges over.
    const int64_t cost = counts_of(outcome.best).cost(noisy);
    const int64_t least = least_cost(task, noisy);
    const bool is_union = task.recursion && std::ssize(outcome.best.program) > task.max_clauses;
    EXPECT_EQ(cost, is_union ? std::min(cost, least) : least) << describe(task, seed);
    EXPECT_LE(outcome.status, musper::Status::incomplete);
  }
}

TEST(Optimality, HoldsWithinTheBoundsThatHaveGrown) {
  Fired fired{musps, partners, dominance};
  uint32_t grown = 0;
  for (uint32_t seed = 0; seed < seeds(120) && !HasFailure(); ++seed) {
    SmallTask task = random_task(seed, Flavour::rules);
    task.max_vars = 3;
    task.max_body = 2;
    // Otherwise the bounds would grow past what exhaustive search can do.
    if (!task.constraints.empty() || least_cost(task, false) >= 1000) continue;
    task.max_vars = 2;
    task.max_body = 1;
    SCOPED_TRACE(describe(task, seed));
    musper::LearnOptions options;
    options.grow = true;
    const musper::Result result = fired.learn(load(task), options);
    grown += result.max_body > task.max_body ? 1 : 0;
    task.max_vars = result.max_vars;
    task.max_body = result.max_body;
    expect_optimal(task, result, false, least_cost(task, false));
  }
  EXPECT_GE(grown, quota(10));
}

TEST(Optimality, AmongTheRulesThatPassTheFunctionalTest) {
  Fired fired{musps, specialisations_of_consistent, dominance};
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    musper::LearnOptions options;
    options.functional_test = true;
    options.noisy = seed % 4 == 0;
    SmallTask task = random_task(seed, Flavour::rules, options.noisy);
    if (!make_functional(task)) continue;
    SCOPED_TRACE(describe(task, seed));
    const int least = least_cost(task, options.noisy);
    expect_optimal(task, fired.learn(load(task), options), options.noisy, least);
    task.constraints.pop_back();
    changed += least > least_cost(task, options.noisy) ? 1 : 0;
  }
  EXPECT_GE(changed, quota(5));
}

/// The task for `f` has a second target, `h`, with the examples the other way round.
TEST(Optimality, TargetsShareTheLimitOnSize) {
  uint32_t squeezed = 0;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    musper::LearnOptions options;
    options.noisy = seed % 3 == 0;
    SmallTask first = random_task(seed, Flavour::rules, options.noisy);
    first.max_vars = 3;
    first.max_body = 2;
    SmallTask second = first;
    std::swap(second.positives, second.negatives);
    const int limit = 3 + static_cast<int>(seed % 7);
    int least = INT32_MAX;
    for (int share = 0; share <= limit; ++share) {
      first.max_literals = share;
      second.max_literals = limit - share;
      least = std::min(least, least_cost(first, options.noisy) + least_cost(second, options.noisy));
    }
    const auto for_h = [](const std::string& text) {
      return std::regex_replace(text, std::regex(R"(\bf\b)"), "h");
    };
    const musper::Result result =
        musper::learn(musper::Task::from_text(first.background_text(),
                                              first.examples_text() + for_h(second.examples_text()),
                                              first.bias_text() + for_h(first.bias_text()),
                                              {.max_vars = {},
                                               .max_body = {},
                                               .max_rules = {},
                                               .max_literals = limit,
                                               .no_singletons = !first.singletons}),
                      options);
    SCOPED_TRACE(describe(first, seed));
    EXPECT_LE(result.score.size, limit);
    EXPECT_EQ((Counts{result.score.size, result.score.fn, result.score.fp}.cost(options.noisy)), least);
    EXPECT_LE(result.status, musper::Status::incomplete);
    squeezed += std::ranges::count(result.notes,
                                   "--max-literals leaves no room for the best program of each head_pred");
  }
  EXPECT_GE(squeezed, quota(10));
}

Clauses normal_program(SmallTask task, const musper::Rules& rules) {
  Clauses program = task.read(rules);
  for (Clause& clause : program) clause = normal_form(task, clause);
  std::sort(program.begin(), program.end());
  return program;
}

TEST(Optimality, AllOptimalProgramsAreListed) {
  constexpr int longest = 8;
  uint32_t with_ties = 0;
  for (uint32_t seed = 0; seed < seeds(150) && !HasFailure(); ++seed) {
    musper::LearnOptions options;
    options.all_optimal = true;
    options.noisy = seed % 3 == 0;
    const SmallTask task = random_task(seed, Flavour::rules, options.noisy);
    const int least = least_cost(task, options.noisy);
    if (least % 1000 > longest) continue;
    SCOPED_TRACE(describe(task, seed));
    const musper::Result result = musper::learn(load(task), options);
    std::set<Clauses> found{normal_program(task, result.program)};
    for (const musper::Rules& other : result.alternatives)
      EXPECT_TRUE(found.insert(normal_program(task, other)).second);
    EXPECT_TRUE(found == unions_of_cost(task, options.noisy, least));
    with_ties += found.size() > 1 ? 1 : 0;
  }
  EXPECT_GE(with_ties, quota(10));
}

// The bias lets p1 start only at V0, which must therefore be the invention's output.
TEST(Optimality, AnInventionsInputMayComeLastWhereTheBiasTellsVariablesApart) {
  const musper::Result result = musper::learn(musper::Task::from_text(
      "p1(a,b). p1(b,c). p1(c,d).", "pos(f(b,a)). pos(f(c,b)). neg(f(a,b)). neg(f(c,a)).",
      "head_pred(f,2). body_pred(p1,2). direction(f,(in,out)). direction(p1,(out,in)). enable_pi. "
      "max_vars(2). :- body_literal(_,p1,_,(A,_)), A != 0."));
  EXPECT_EQ(result.program, musper::Rules({"f(V0,V1):- inv1(V1,V0).", "inv1(V0,V1):- p1(V0,V1)."}));
  EXPECT_EQ(result.status, musper::Status::optimal);
}

TEST(Optimality, TheProgramIsTheSameOnEveryRun) {
  for (uint32_t seed = 0; seed < seeds(30); ++seed) {
    const musper::Task task = load(random_task(seed, seed % 2 == 0 ? Flavour::rules : Flavour::recursion));
    const musper::Result first = musper::learn(task);
    const musper::Result second = musper::learn(task);
    EXPECT_EQ(first.program, second.program);
    EXPECT_EQ(first.statistics.programs_tested, second.statistics.programs_tested);
  }
}

}  // namespace
}  // namespace reference
