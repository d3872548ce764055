#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "musper/stages.hpp"
#include "support/exhaustive.hpp"
#include "support/least_cost.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

// `optimal` keeps its meaning with several recursive calls, targets that call each other, and metarules.
namespace reference {
namespace {

TEST(RicherRecursion, TwoRecursiveCalls) {
  Fired fired{Pruner::musps, Pruner::completeness, Pruner::inconsistent_base, Pruner::refuted_by_positives};
  for (uint32_t seed = 0; seed < seeds(40) && !HasFailure(); ++seed) {
    const bool noisy = seed % 3 == 2;
    SmallTask task = random_task(seed, Flavour::recursion, noisy);
    task.max_clauses = 2;
    task.max_recursive_calls = 2;
    SCOPED_TRACE(describe(task, seed));
    expect_least_cost(fired, load(task, "max_recursive_calls(2)."), with_noise(noisy), Prices::of(noisy),
                      least_cost(task, noisy), 2, "");
  }
}

Predicate random_predicate(const std::string& name, int arity, unsigned percent, std::mt19937& random) {
  Predicate predicate{name,
                      arity,
                      Tuple(static_cast<size_t>(arity), untyped),
                      std::vector<bool>(static_cast<size_t>(arity)),
                      false,
                      {},
                      {}};
  for (const Tuple& tuple : tuples(arity)) {
    if (random() % 100 < percent) predicate.facts.insert(tuple);
  }
  if (percent > 0) predicate.facts.insert(Tuple(static_cast<size_t>(arity), 0));
  return predicate;
}

/// Those of f, and then those of g.
std::string examples_of_two(const std::vector<std::vector<Tuple>>& positives,
                            const std::vector<std::vector<Tuple>>& negatives) {
  std::string text;
  for (const size_t at : {0, 1}) {
    for (const Tuple& tuple : positives[at])
      text += fmt::format("pos({}({})). ", at == 0 ? 'f' : 'g', fmt::join(tuple, ","));
    for (const Tuple& tuple : negatives[at])
      text += fmt::format("neg({}({})). ", at == 0 ? 'f' : 'g', fmt::join(tuple, ","));
  }
  return text;
}

/// The targets f/1 and g/2, over p/2 and q/1.
struct TwoTargets {
  explicit TwoTargets(uint32_t seed) : random(seed), mutual(seed % 2 == 0) {
    task.predicates = {random_predicate("p", 2, 25, random), random_predicate("q", 1, 20, random),
                       random_predicate("f", 1, 0, random), random_predicate("g", 2, 0, random)};
    task.target = 2;
    task.max_vars = 2;
    task.recursion = seed % 3 == 0;
    task.max_clauses = mutual ? 3 : 2;
    allow({});
    // The examples are those of a random program, with a few labels changed.
    Clauses planted;
    for (int rule = 0; rule < 5; ++rule) planted.push_back(options[random() % options.size()].clause);
    for (const size_t head : {2, 3}) {
      const std::set<Tuple> holding = model_for(planted, head);
      for (const Tuple& tuple : tuples(task.predicates[head].arity))
        (holding.contains(tuple) != (random() % 40 == 0) ? positives : negatives)[head - 2].push_back(tuple);
    }
  }

  void allow(const Openings& openings) {
    options.clear();
    for (const size_t head : {2, 3}) {
      SmallTask open = task;
      open.target = open.predicates.size();
      open.predicates.push_back(task.predicates[head]);
      open.datalog = openings.max_numeric == 0;
      Clauses clauses = all_rules(open, open.target, false, 0);
      if (!open.datalog) clauses.emplace_back();
      for (Clause& clause : clauses) {
        clause.head = head;
        const Atom itself{head, head == 2 ? Tuple{0} : Tuple{0, 1}};
        if (std::ranges::count(clause.body, itself) == 0 && (task.recursion || clause.calls(head) == 0))
          std::ranges::move(narrowings(task, openings, clause), std::back_inserter(options));
      }
    }
  }

  [[nodiscard]] int64_t least_together(const std::vector<Narrowed>& rules, const Prices& prices) const {
    return least_cost_of_choices(task, positives, negatives, rules, prices,
                                 [&](const Clauses& program) { return admits(program); });
  }

  /// Of the programs with at most two rules.
  [[nodiscard]] size_t count_of_cost(const Prices& prices, int64_t cost) const {
    const auto costs_that = [&](const std::vector<Narrowed>& rules) {
      const auto is_all = [&](const Clauses& program) {
        return program.size() == rules.size() && admits(program);
      };
      return least_cost_of_choices(task, positives, negatives, rules, prices, is_all) == cost ? 1U : 0U;
    };
    size_t count = costs_that({});
    for (auto first = options.begin(); first != options.end(); ++first) {
      count += costs_that({*first});
      for (auto second = options.begin(); second != first; ++second) count += costs_that({*first, *second});
    }
    return count;
  }

  [[nodiscard]] std::set<Tuple> model_for(Clauses program, size_t head) const {
    SmallTask turned = task;
    const auto swapped = [&](size_t predicate) {
      return head == 3 && predicate >= 2 ? 5 - predicate : predicate;
    };
    std::swap(turned.predicates[2], turned.predicates[head]);
    for (Clause& clause : program) {
      clause.head = swapped(clause.head);
      for (Atom& atom : clause.body) atom.predicate = swapped(atom.predicate);
    }
    return least_model(turned, program);
  }

  [[nodiscard]] bool admits(const Clauses& program) const {
    const auto calls = [&](size_t from, size_t to) {
      return std::ranges::any_of(program, [&](const Clause& c) { return c.head == from && c.calls(to) > 0; });
    };
    const bool cycle = calls(2, 3) && calls(3, 2);
    return (mutual || !cycle) && std::ranges::all_of(program, [&](const Clause& c) {
             return c.calls(c.head) + (cycle ? c.calls(5 - c.head) : 0) <= 1;
           });
  }

  [[nodiscard]] int64_t least_apart(bool noisy) const {
    int64_t sum = 0;
    for (const size_t head : {2, 3}) {
      SmallTask alone = task;
      alone.predicates = {task.predicates[0], task.predicates[1], task.predicates[head]};
      alone.positives = positives[head - 2];
      alone.negatives = negatives[head - 2];
      sum += least_cost(alone, noisy);
    }
    return sum;
  }

  [[nodiscard]] std::string examples_text() const { return examples_of_two(positives, negatives); }
  [[nodiscard]] std::string bias_text() const {
    return fmt::format(
        "head_pred(f,1). head_pred(g,2). body_pred(p,2). body_pred(q,1). max_vars(2). max_body(2). "
        "max_clauses({}). {} {}",
        task.max_clauses, task.recursion ? "enable_recursion." : "",
        mutual ? "enable_mutual_recursion." : "body_pred(f,1). body_pred(g,2).");
  }

  std::mt19937 random;
  bool mutual;
  SmallTask task;
  std::vector<Narrowed> options;
  std::vector<std::vector<Tuple>> positives{2};
  std::vector<std::vector<Tuple>> negatives{2};
};

TEST(RicherRecursion, TargetsThatCallEachOther) {
  Fired fired{Pruner::musps, Pruner::cycles, Pruner::proof_by_closed_world, Pruner::last_steps,
              Pruner::sizes_alone};
  uint32_t gained = 0;
  for (uint32_t seed = 0; seed < seeds(60) && !HasFailure(); ++seed) {
    const bool noisy = seed % 5 == 4;
    const TwoTargets two(seed);
    SCOPED_TRACE(fmt::format("seed {}\n{}{}\n{}", seed, two.task.background_text(), two.examples_text(),
                             two.bias_text()));
    Prices prices = Prices::of(noisy);
    prices.most_rules = two.mutual ? 3 : 4;
    const int64_t together = two.least_together(two.options, prices);
    const int64_t apart = two.least_apart(noisy);
    expect_least_cost(fired,
                      musper::Task::from_text(two.task.background_text(), two.examples_text(),
                                              two.bias_text(), for_all_ranks()),
                      with_noise(noisy), Prices::of(noisy), std::min(together, apart),
                      two.task.recursion ? 2 : static_cast<size_t>(prices.most_rules), "");
    gained += together < apart ? 1 : 0;
  }
  EXPECT_GE(gained, quota(60 / 20));
}

/// The limit of two rules keeps exhaustive search short.
TEST(RicherRecursion, TargetsThatCallEachOtherWithValuesAndALimitOnRules) {
  Fired fired{Pruner::musps};
  uint32_t used = 0;
  for (uint32_t seed = 0; seed < seeds(48) && !HasFailure(); ++seed) {
    musper::LearnOptions options = with_noise(seed % 5 == 4);
    TwoTargets two(seed);
    const Openings openings{{{0, 1}}, 1, seed % 4 == 1 ? 1 : 0};
    const std::vector<Narrowed> plain = two.options;
    two.allow(openings);
    Prices prices = Prices::of(options.noisy);
    options.rule_limit = prices.most_rules = 2;
    const std::string bias = two.bias_text() + openings.bias_text(two.task);
    SCOPED_TRACE(
        fmt::format("seed {}\n{}{}\n{}", seed, two.task.background_text(), two.examples_text(), bias));
    const int64_t least = two.least_together(two.options, prices);
    expect_least_cost(
        fired,
        musper::Task::from_text(two.task.background_text(), two.examples_text(), bias, for_all_ranks()),
        options, prices, least, SIZE_MAX, "");
    used += least < two.least_together(plain, prices) ? 1 : 0;
  }
  EXPECT_GE(used, quota(48 / 12));
}

/// The targets f/2 and g/2 in a closed world. The examples are those of a program in which both call one
/// invention.
struct SharedInvention {
  static constexpr size_t f = 3;
  static constexpr size_t g = 4;
  /// At arity 1, and after it at arity 2.
  static constexpr size_t invention = 5;

  explicit SharedInvention(uint32_t seed) : random(seed) {
    task.predicates = {random_predicate("p", 2, 60, random), random_predicate("q", 1, 50, random),
                       random_predicate("r", 2, 60, random), random_predicate("f", 2, 0, random),
                       random_predicate("g", 2, 0, random),  random_predicate("i", 1, 0, random),
                       random_predicate("j", 2, 0, random)};
    task.target = f;
    task.max_vars = 2;
    for (size_t head = f; head < task.predicates.size(); ++head) add_rules_for(head);
    const size_t shared = invention + seed % 2;
    const Clause definition = draw(shared, {0, 1});
    for (const size_t at : {0, 1}) {
      const std::set<Tuple> holding = least_model(task, {draw(f, {shared, 2}), definition});
      for (const Tuple& tuple : tuples(2))
        (holding.contains(tuple) ? positives : negatives)[at].push_back(tuple);
    }
  }

  void add_rules_for(size_t head) {
    SmallTask open = task;
    open.target = open.predicates.size();
    open.predicates.push_back(task.predicates[head]);
    for (Clause& clause : all_rules(open, open.target, false, 0)) {
      clause.head = head;
      if (clause.calls(head) == 0 && (head < invention || clause.calls(f) + clause.calls(g) == 0))
        options.push_back(narrowed(task, clause));
    }
  }

  Clause draw(size_t head, std::array<size_t, 2> callees) {
    for (;;) {
      const Clause& clause = options[random() % options.size()].clause;
      if (clause.head == head && clause.calls(callees[0]) > 0 && clause.calls(callees[1]) > 0) return clause;
    }
  }

  /// Whether it has no cycle.
  static bool admits(Clauses program) {
    const auto calls_none = [&](const Clause& caller) {
      return std::ranges::none_of(program,
                                  [&](const Clause& callee) { return caller.calls(callee.head) > 0; });
    };
    for (auto leaf = std::ranges::find_if(program, calls_none); leaf != program.end();
         leaf = std::ranges::find_if(program, calls_none))
      program.erase(leaf);
    return program.empty();
  }

  /// Whether the planted program, of three rules with three literals each, beats all without an invention.
  [[nodiscard]] bool needs_invention(const Prices& prices) const {
    std::vector<Narrowed> plain = options;
    std::erase_if(plain, [](const Narrowed& rule) {
      return rule.clause.head >= invention ||
             rule.clause.calls(invention) + rule.clause.calls(invention + 1) > 0;
    });
    return least_cost_of_choices(task, positives, negatives, plain, prices, admits) > prices.cost(9, 0, 0);
  }

  std::mt19937 random;
  SmallTask task;
  std::vector<Narrowed> options;
  std::vector<std::vector<Tuple>> positives{2};
  std::vector<std::vector<Tuple>> negatives{2};
};

TEST(RicherRecursion, TargetsThatShareAnInvention) {
  Fired fired{Pruner::sizes_alone, Pruner::inconsistent_part, Pruner::unfolding, Pruner::invention_order};
  uint32_t shared = 0;
  Prices prices;
  musper::LearnOptions options;
  options.rule_limit = prices.most_rules = 3;
  for (uint32_t seed = 0, tried = 0; tried < seeds(6) && !HasFailure(); ++seed) {
    const SharedInvention two(seed);
    if (!two.needs_invention(prices)) continue;
    ++tried;
    const std::string examples = examples_of_two(two.positives, two.negatives);
    SCOPED_TRACE(fmt::format("seed {}\n{}{}", seed, two.task.background_text(), examples));
    const musper::Task task = musper::Task::from_text(
        two.task.background_text(), examples,
        "head_pred(f,2). head_pred(g,2). body_pred(p,2). body_pred(q,1). body_pred(r,2). body_pred(f,2). "
        "body_pred(g,2). max_vars(2). max_body(2). max_clauses(2). enable_pi.",
        for_all_ranks());
    const musper::Result result = fired.learn(task, options);
    EXPECT_EQ(prices.cost(result.score.size, result.score.fn, result.score.fp),
              least_cost_of_choices(two.task, two.positives, two.negatives, two.options, prices,
                                    SharedInvention::admits));
    EXPECT_EQ(result.status, musper::Status::optimal);
    shared +=
        std::ranges::all_of(result.program,
                            [](const std::string& rule) { return rule.find("inv") != std::string::npos; })
            ? 1
            : 0;
  }
  EXPECT_GE(shared, quota(6 / 6));
}

TEST(RicherRecursion, TargetsThatCallEachOtherListTheirTies) {
  uint32_t with_ties = 0;
  for (uint32_t seed = 0; seed < seeds(30) && !HasFailure(); ++seed) {
    const TwoTargets two(seed);
    const auto task = musper::Task::from_text(two.task.background_text(), two.examples_text(),
                                              two.bias_text(), for_all_ranks());
    SCOPED_TRACE(fmt::format("seed {}", seed));
    musper::LearnOptions options;
    Prices prices;
    options.rule_limit = prices.most_rules = 2;
    options.all_optimal = true;
    const int64_t least = two.least_together(two.options, prices);
    const musper::Result result = musper::learn(task, options);
    std::vector<musper::Rules> programs = result.alternatives;
    programs.push_back(result.program);
    for (const musper::Rules& program : programs) {
      const musper::Score score = musper::test(task, {fmt::format("{}", fmt::join(program, "\n"))}).score;
      EXPECT_EQ(prices.cost(score.size, score.fn, score.fp), least);
    }
    EXPECT_EQ(programs.size(), two.count_of_cost(prices, least));
    with_ties += programs.size() > 1 ? 1 : 0;
  }
  EXPECT_GE(with_ties, quota(30 / 6));
}

TEST(RicherRecursion, TargetsThatCallEachOtherGrowTogether) {
  const auto task = musper::Task::from_text("p(1,2). p(2,3). p(3,4). p(4,5). p(5,6). q(3). q(5).",
                                            "pos(g(1,3)). pos(g(2,4)). pos(g(3,5)). neg(g(1,2)). "
                                            "neg(g(1,4)). neg(g(2,3)). neg(g(2,5)). neg(g(3,4)). "
                                            "pos(f(1)). pos(f(3)). neg(f(2)). neg(f(4)).",
                                            "head_pred(f,1). head_pred(g,2). body_pred(g,2). body_pred(p,2). "
                                            "body_pred(q,1). max_vars(2). max_body(1).");
  musper::LearnOptions options;
  options.grow = true;
  const musper::Result result = musper::learn(task, options);
  EXPECT_EQ(result.status, musper::Status::optimal);
  EXPECT_EQ(result.score.size, 6);
  EXPECT_GE(result.max_vars, 3);
}

TEST(RicherRecursion, EachOfSeveralTargetsPassesTheFunctionalTest) {
  const auto task = musper::Task::from_text("p(1,2). p(1,3). p(4,5). q(2). q(5). r(2,a). r(5,b). r(3,c).",
                                            "pos(g(1,2)). pos(g(4,5)). pos(f(1,a)). pos(f(4,b)).",
                                            "head_pred(f,2). head_pred(g,2). body_pred(g,2). body_pred(p,2). "
                                            "body_pred(q,1). body_pred(r,2). max_vars(3). "
                                            "max_body(3). direction(f,(in,out)). direction(g,(in,out)). "
                                            "direction(p,(in,out)). direction(r,(in,out)).");
  musper::LearnOptions options;
  options.functional_test = true;
  const musper::Result result = musper::learn(task, options);
  EXPECT_EQ(result.status, musper::Status::optimal);
  EXPECT_EQ(result.score.size, 6);
  EXPECT_THAT(result.program,
              testing::ElementsAre(testing::HasSubstr("g(V0,V2)"), testing::HasSubstr("q(V1)")));
}

/// A Metagol task for f/2, over p/2 and q/2, with one invented predicate.
struct Metagol {
  explicit Metagol(uint32_t seed) : random(seed) {
    task.predicates = {random_predicate("p", 2, 20, random), random_predicate("q", 2, 20, random),
                       random_predicate("f", 2, 0, random), random_predicate("f_1", 2, 0, random)};
    task.target = 2;
    add(random() % 2 == 0, "[P,Q],[P,A,B],[[Q,A,B]]", [&](size_t p, size_t q, size_t) {
      return Clause{p, {{q, {0, 1}}}};
    });
    add(random() % 3 == 0, "[P,Q],[P,A,B],[[Q,B,A]]", [&](size_t p, size_t q, size_t) {
      return Clause{p, {{q, {1, 0}}}};
    });
    add(random() % 3 == 0, "[P,Q,R],[P,A,B],[[Q,A,B],[R,A,B]]", [&](size_t p, size_t q, size_t r) {
      return Clause{p, {{q, {0, 1}}, {r, {0, 1}}}};
    });
    add(random() % 2 == 0, "[P,Q],[P,A,B],[[Q,A,C],[P,C,B]]", [&](size_t p, size_t q, size_t) {
      return Clause{p, {{q, {0, 2}}, {p, {2, 1}}}};
    });
    const bool twice = random() % 3 == 0;
    add(twice, "[P,Q],[P,A,B],[[Q,A,C],[Q,C,B]]", [&](size_t p, size_t q, size_t) {
      return Clause{p, {{q, {0, 2}}, {q, {2, 1}}}};
    });
    add(!twice, "chain,[P,Q,R],[P,A,B],[[Q,A,C],[R,C,B]]", [&](size_t p, size_t q, size_t r) {
      return Clause{p, {{q, {0, 2}}, {r, {2, 1}}}};
    });
    Clauses planted;
    for (int rule = 0; rule < 4; ++rule) planted.push_back(options[random() % options.size()].clause);
    const std::set<Tuple> holding = least_model(task, planted);
    for (const Tuple& tuple : tuples(2))
      (holding.contains(tuple) || (task.positives.empty() && tuple == Tuple{3, 3}) ? task.positives
                                                                                   : task.negatives)
          .push_back(tuple);
    if (random() % 3 != 0) return;
    text += "metarule([P,Q,C],[P,A,B],[[Q,A,C],[Q,B,A]]) :- P == f.\n";
    for (size_t q = 0; q < 4; ++q) {
      for (int value = 0; q != 2 && value < constants; ++value)
        options.push_back(narrowed(task, {2, {{q, {0, 2}}, {q, {1, 0}}}}, {{2, value}}));
    }
  }

  void add(bool wanted, const std::string& metarule,
           const std::function<Clause(size_t, size_t, size_t)>& instance) {
    if (!wanted) return;
    text += fmt::format("metarule({}).\n", metarule);
    std::set<Clause> seen;
    for (const size_t head : {2, 3}) {
      const std::vector<size_t> callees =
          head == 2 ? std::vector<size_t>{0, 1, 3} : std::vector<size_t>{0, 1};
      for (const size_t q : callees) {
        for (const size_t r : callees) {
          if (seen.insert(instance(head, q, r)).second)
            options.push_back(narrowed(task, instance(head, q, r)));
        }
      }
    }
  }

  [[nodiscard]] std::string file() const {
    const auto atoms = [](const std::vector<Tuple>& all) {
      std::string list;
      for (const Tuple& tuple : all)
        list += fmt::format("{}f({})", list.empty() ? "" : ",", fmt::join(tuple, ","));
      return list;
    };
    return fmt::format("{}{}:- learn([{}],[{}]).\n", text, task.background_text(), atoms(task.positives),
                       atoms(task.negatives));
  }

  std::mt19937 random;
  SmallTask task;
  std::vector<Narrowed> options;
  std::string text =
      ":- use_module('../metagol').\nmetagol:max_clauses(3). metagol:max_inv_preds(1).\nbody_pred(p/2). "
      "body_pred(q/2).\n";
};

TEST(RicherRecursion, Metarules) {
  Fired fired{Pruner::musps, Pruner::inconsistent_base};
  const testing_support::Scratch scratch;
  uint32_t invented = 0;
  for (uint32_t seed = 0; seed < seeds(80) && !HasFailure(); ++seed) {
    const bool noisy = seed % 5 == 4;
    const Metagol metagol(seed);
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, metagol.file()));
    scratch.write("task.pl", metagol.file());
    Prices prices = Prices::of(noisy);
    prices.most_rules = 3;
    const SmallTask& task = metagol.task;
    const int64_t least = least_cost_of_choices(task, {task.positives}, {task.negatives}, metagol.options,
                                                prices, [](const Clauses&) { return true; });
    invented +=
        expect_least_cost(fired, musper::Task::load(musper::TaskPaths::in(scratch.path() / "task.pl")),
                          with_noise(noisy), prices, least, SIZE_MAX, "f_1")
            ? 1
            : 0;
  }
  EXPECT_GE(invented, quota(80 / 20));
}

}  // namespace
}  // namespace reference
