#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "support/exhaustive.hpp"
#include "support/least_cost.hpp"

namespace reference {
namespace {

/// By trying every renaming of the variables.
bool extends(const SmallTask& task, const Clause& rule, const Clause& pattern, bool with_extensions) {
  if (!with_extensions) return normal_form(task, rule) == normal_form(task, pattern);
  std::vector<int> renaming(static_cast<size_t>(task.max_vars));
  std::iota(renaming.begin(), renaming.end(), 0);
  const auto is_there = [&](Atom atom) {
    for (int& v : atom.vars) {
      if (v < task.predicates[task.target].arity && renaming[v] != v) return false;
      v = renaming[v];
    }
    return std::ranges::count(rule.body, atom) > 0;
  };
  do {
    if (std::ranges::all_of(pattern.body, is_there)) return true;
  } while (std::ranges::next_permutation(renaming).found);
  return false;
}

/// With its rules numbered as they are printed.
bool breaks_one(const std::vector<BiasConstraint>& constraints, const Clauses& program) {
  for (int number = 0; number < std::ssize(program); ++number) {
    const auto is_violated = [&](const BiasConstraint& one) { return one.violated(program[number], number); };
    if (std::ranges::any_of(constraints, is_violated)) return true;
  }
  return false;
}

/// The observer excludes a rule of each of the first few optimal programs, at random steps.
uint32_t compare_narrowed(Flavour flavour, uint32_t tasks) {
  uint32_t changed = 0;
  for (uint32_t seed = 0; seed < seeds(tasks) && !testing::Test::HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 0);
    SmallTask task = random_task(seed, flavour, options.noisy);
    const musper::Task loaded = load(task);
    options.pruning = musper::Pruning::parse(seed % 2 == 0 ? "all" : "musp,dominance,bound");
    options.anytime = seed % 2 == 0;
    std::mt19937 random(seed);
    std::vector<musper::Exclusion> due;
    size_t given = 0;
    options.observer = [&](const musper::LoopStep& step) {
      std::vector<musper::Exclusion> now;
      for (; given < due.size() && (step.outcome == musper::Fate::candidate || random() % 8 == 0); ++given)
        now.push_back(due[given]);
      return now;
    };
    const int first = least_cost(task, options.noisy);
    const std::vector<BiasConstraint> of_the_bias = task.constraints;
    for (musper::Result result = musper::learn(loaded, options); due.size() < 3 && !result.program.empty();) {
      const std::string text = result.program[random() % result.program.size()];
      const bool with_extensions = random() % 2 == 0;
      due.push_back({{text}, with_extensions});
      const Clause pattern = task.read({text}).at(0);
      task.constraints.push_back({"", [&task, pattern, with_extensions](const Clause& rule, int) {
                                    return extends(task, rule, pattern, with_extensions);
                                  }});
      given = 0;
      result = musper::learn(loaded, options);
      SCOPED_TRACE(
          fmt::format("{}without {}\n{}", describe(task, seed), text, fmt::join(result.program, "\n")));
      const int least = least_cost(task, options.noisy);
      const int cost = Counts{result.score.size, result.score.fn, result.score.fp}.cost(options.noisy);
      // A union of programs may beat everything that `optimal` ranges over, and so may one that the bias
      // admits only with a rule twice.
      const bool may_beat = task.recursion && (std::ssize(result.program) > task.max_clauses ||
                                               breaks_one(of_the_bias, task.read(result.program)));
      EXPECT_EQ(cost, may_beat ? std::min(cost, least) : least);
      EXPECT_LE(result.status, musper::Status::incomplete);
      changed += least > first ? 1 : 0;
    }
  }
  return changed;
}

TEST(Observer, TheAnswerIsTheBestUnionThatIsLeft) {
  EXPECT_GE(compare_narrowed(Flavour::rules, 100), quota(40));
}
TEST(Observer, TheAnswerIsTheBestRecursionThatIsLeft) {
  EXPECT_GE(compare_narrowed(Flavour::recursion, 30), quota(10));
}

TEST(Observer, WatchingChangesNothing) {
  std::set<musper::Fate> seen;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 3 == 0);
    options.threads = 1;
    SmallTask task = random_task(seed, static_cast<Flavour>(seed % 5 % 3), options.noisy);
    SCOPED_TRACE(describe(task, seed));
    const musper::Task loaded = load(task);
    const musper::Result unseen = musper::learn(loaded, options);
    options.observer = [&](const musper::LoopStep& step) {
      seen.insert(step.outcome);
      EXPECT_EQ(step.score.has_value(), step.outcome == musper::Fate::candidate);
      if (step.score) {
        SmallTask inventing = task;
        const Clauses program = inventing.read(step.hypothesis);
        const Counts counts = count(inventing, program);
        EXPECT_EQ(std::tie(counts.size, counts.fn, counts.fp),
                  std::tie(step.score->size, step.score->fn, step.score->fp));
      }
      return std::vector<musper::Exclusion>();
    };
    const musper::Result watched = musper::learn(loaded, options);
    EXPECT_EQ(watched.program, unseen.program);
    EXPECT_EQ(watched.statistics.programs_tested, unseen.statistics.programs_tested);
  }
  EXPECT_GE(seen.size(), std::min(5U, quota(5)));
}

musper::Result learn_paths_without(const musper::Exclusion& exclusion, bool join = false) {
  musper::LearnOptions options;
  options.join = join;
  options.observer = [&](const musper::LoopStep&) { return std::vector{exclusion}; };
  return musper::learn(
      musper::Task::from_text(
          "e(1,2). e(2,3). e(3,4). e(4,5). e(5,6).",
          "pos(p(1,2)). pos(p(2,4)). pos(p(1,4)). pos(p(1,6)). neg(p(2,1)). neg(p(3,3)). neg(p(6,2)).",
          "head_pred(p,2). body_pred(e,2). max_vars(3). max_body(2). enable_recursion."),
      options);
}

TEST(Observer, MayExcludeOneRecursion) {
  for (const std::string step : {"p(V0,V1):- e(V0,V2),p(V2,V1).", "p(V0,V1):- e(V2,V1),p(V0,V2)."}) {
    const musper::Result result = learn_paths_without({{"p(A,B):- e(A,B). " + step}, false});
    EXPECT_EQ(result.status, musper::Status::optimal);
    EXPECT_THAT(result.program, testing::ElementsAre("p(V0,V1):- e(V0,V1).", testing::Ne(step)));
  }
  EXPECT_THAT(learn_paths_without({{":- e(A,B)."}}).program, testing::IsEmpty());
}

TEST(Observer, ABadConstraintIsAnError) {
  for (const auto& [exclusion, cause] : std::vector<std::pair<musper::Exclusion, std::string>>{
           {{{""}}, "needs a program"},
           {{{"p(A,B):- q(A,B)."}}, "neither a body_pred"},
           {{{":- e(A,B)."}, false}, "only with its extensions"},
           {{{"p(A,B):- e(A,B). p(A,B):- p(B,A)."}}, "only one rule"},
           {{{"p(A,B):- e(A,B). p(A,B):- e(B,A)."}, false}, "one by one"},
           {{{"p(A,B):- q(A,B). q(A,B):- e(A,B)."}, false}, "invented"}}) {
    EXPECT_THAT([own = exclusion] { learn_paths_without(own); },
                testing::ThrowsMessage<musper::InputError>(testing::HasSubstr(cause)));
  }
  EXPECT_THROW(learn_paths_without({{":- e(A,B)."}}, true), musper::InputError);
}

}  // namespace
}  // namespace reference
