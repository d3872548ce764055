#include "anytime/beam.hpp"

#include <map>
#include <set>
#include <unordered_map>

#include "anytime/recursions.hpp"
#include "combine/greedy_join.hpp"
#include "eval/family_table.hpp"
#include "logic/canonical.hpp"

namespace musper::anytime {
namespace {

struct Scored {
  double score = 0;
  Rule rule;
};

void keep_best(std::vector<Scored>& all, size_t count) {
  std::ranges::stable_sort(all, std::greater(), &Scored::score);
  all.resize(std::min(all.size(), count));
}

class Beam {
 public:
  Beam(eval::Tester& tester, const Focus& focus, size_t most_of_each_length, uint64_t& steps)
      : tester_(tester),
        space_(tester.problem().space),
        focus_(focus),
        most_(most_of_each_length),
        steps_(steps) {
    for (const size_t at : focus.positives) roots_.push_back(roots_of(tester.problem().positives.args(at)));
    for (const size_t at : focus.negatives) roots_.push_back(roots_of(tester.problem().negatives.args(at)));
  }

  std::vector<Rule> run() {
    const Rule empty{space_.head(), {}};
    explore(empty);
    std::vector<Scored> bases{{0, empty}};
    for (size_t depth = 0; !bases.empty(); ++depth) bases = extend(bases, depth);
    std::vector<Rule> rules;
    for (auto& [length, scored] : found_) {
      keep_best(scored, most_);
      for (Scored& one : scored) rules.push_back(std::move(one.rule));
    }
    return rules;
  }

 private:
  /// A rule of a stem's family, with the rows that pass its tests.
  struct Node {
    Rule rule;
    eval::Rows positives;
    eval::Rows negatives;
  };
  /// A node's rule with one more test.
  struct Child {
    double score = 0;
    size_t parent = 0;
    size_t test = 0;
  };

  std::vector<Term> roots_of(const Term* example) {
    if (focus_.recursion != nullptr) return subgoals(tester_, *focus_.recursion, example);
    std::vector<Term> args(example, example + space_.head().arity());
    args.resize(std::max<size_t>(1, args.size()));
    return args;
  }

  /// The stems with one more literal, as far as the level's steps go. Gives what is worth extending next.
  std::vector<Scored> extend(const std::vector<Scored>& bases, size_t depth) {
    const uint64_t last_step = steps_ + focus_.effort * (depth < 2 ? 24'000'000 : 6'000'000);
    std::vector<Scored> next;
    for (const Scored& base : bases) {
      if (std::ssize(base.rule.body) >= space_.max_body || steps_ > last_step) continue;
      const VarSet own = base.rule.vars() & ~base.rule.head.vars();
      for (const Literal literal : binders(tester_.problem(), base.rule, own != 0 ? own : ~0U)) {
        Rule stem = base.rule;
        stem.body.push_back(literal);
        if (steps_ > 2 * last_step || !seen_.insert(canonical(stem)).second) continue;
        const std::optional<Scored> best = explore(stem);
        // Beyond short stems, only progress earns a further literal.
        if (!best || (depth >= 2 && best->score <= base.score)) continue;
        next.push_back({best->score, stem});
        if (best->rule != stem) next.push_back(*best);
      }
    }
    keep_best(next, focus_.effort * (depth == 0 ? 24 : 8));
    return next;
  }

  bool add_rows(eval::FamilyTable& table, size_t first, size_t count, eval::Rows& rows) {
    const auto width = static_cast<size_t>(std::max(1, space_.head().arity()));
    for (size_t example = 0; example < count; ++example) {
      const std::vector<Term>& roots = roots_[first + example];
      for (size_t at = 0; at < roots.size(); at += width) {
        if (!table.add_rows(&roots[at], example, rows)) return false;
      }
    }
    return true;
  }

  /// The best rule of the stem's family; nothing if the stem covers too little, or its table is too large.
  std::optional<Scored> explore(const Rule& stem) {
    constexpr uint64_t steps_per_word = 12;
    const size_t remembered = tester_.oracle().footprint();
    eval::FamilyTable table(tester_, stem, static_cast<int64_t>(focus_.effort * 60'000 + 64 * roots_.size()));
    Node root{stem, table.no_rows(), table.no_rows()};
    Bitset positives(focus_.positives.size());
    Bitset negatives(focus_.negatives.size());
    bool usable = add_rows(table, 0, positives.size(), root.positives);
    root.positives.mark_examples(positives);
    usable = usable && positives.count() >= focus_.least_support &&
             add_rows(table, positives.size(), negatives.size(), root.negatives);
    // New calls of procedures cost far more than their steps. This tester's history is the same on every run.
    steps_ += table.steps() + steps_per_word * (tester_.oracle().footprint() - remembered);
    if (!usable) return std::nullopt;
    root.negatives.mark_examples(negatives);
    best_ = {stem.body.empty() ? 0 : record(stem, positives, negatives), stem};
    eval::TestSet tests = table.open_tests();
    // A test on the head's variables alone is a part of its own.
    table.open_tests().for_each([&](size_t test) {
      if (!stem.body.empty() && is_subset(table.tests()[test].vars(), stem.head.vars())) tests.reset(test);
    });
    std::vector<Node> level;
    level.push_back(std::move(root));
    const int room = stem.body.empty() ? 1 : space_.max_body - static_cast<int>(stem.body.size());
    for (int depth = 0; depth < room && !level.empty(); ++depth)
      level = select(table, level, children(table, level, tests),
                     depth + 1 == room ? 0
                     : depth == 0      ? 128
                     : depth == 1      ? 8
                                       : 2);
    return best_;
  }

  std::vector<Child> children(const eval::FamilyTable& table, const std::vector<Node>& level,
                              const eval::TestSet& tests) {
    std::vector<Child> all;
    Bitset positives(focus_.positives.size());
    Bitset negatives(focus_.negatives.size());
    for (size_t parent = 0; parent < level.size(); ++parent) {
      const Node& node = level[parent];
      eval::TestSet useful = tests;
      // A lone test may be wanted for its head variables, even if it excludes nothing.
      if (!node.rule.body.empty()) node.negatives.keep_discriminating(useful);
      positives_by_test_.compute(node.positives, positives.size(), useful);
      negatives_by_test_.compute(node.negatives, negatives.size(), useful);
      steps_ +=
          (node.positives.size() + node.negatives.size() + 4 * roots_.size()) * node.positives.words() / 2;
      const VarTypes types = space_.types_of(node.rule);
      useful.for_each([&](size_t test) {
        positives_by_test_.read(test, positives);
        if (positives.count() < focus_.least_support || !space_.fits(table.tests()[test], types)) return;
        negatives_by_test_.read(test, negatives);
        Rule rule = node.rule;
        rule.body.push_back(table.tests()[test]);
        const double score = record(rule, positives, negatives);
        if (score > best_.score) best_ = {score, rule};
        if (!negatives.none()) all.push_back({score, parent, test});
      });
    }
    std::ranges::stable_sort(all, std::greater(), &Child::score);
    return all;
  }

  /// The best children as nodes, as far as the width and the steps go.
  std::vector<Node> select(const eval::FamilyTable& table, const std::vector<Node>& level,
                           const std::vector<Child>& children, size_t width) {
    const uint64_t last_step = steps_ + focus_.effort * 1'000'000;
    std::vector<Node> next;
    std::set<Body> bodies;
    const size_t most_bytes = tester_.problem().memory.beam;
    size_t bytes = 0;
    for (const Child& child : children) {
      if (next.size() >= width * focus_.effort || steps_ > last_step || bytes > most_bytes) break;
      const Node& parent = level[child.parent];
      Node node{parent.rule, table.no_rows(), table.no_rows()};
      node.rule.body.push_back(table.tests()[child.test]);
      if (!bodies.insert(node.rule.renamed(identity_renaming).body).second) continue;
      node.positives.select(parent.positives, child.test);
      node.negatives.select(parent.negatives, child.test);
      steps_ += (parent.positives.size() + parent.negatives.size()) / 2 +
                2 * (node.positives.size() + node.negatives.size());
      node.positives.shrink();
      node.negatives.shrink();
      bytes += node.positives.bytes() + node.negatives.bytes();
      next.push_back(std::move(node));
    }
    return next;
  }

  /// Notes the rule, unless one as short entails the same, and gives its score.
  double record(const Rule& rule, const Bitset& positives, const Bitset& negatives) {
    steps_ += 16;
    const double score =
        combine::information_gain(static_cast<int>(positives.size()), static_cast<int>(negatives.size()),
                                  positives.count(), negatives.count()) -
        0.01 * rule.size();
    const uint64_t key =
        mix(mix(Bitset::Hash{}(positives), Bitset::Hash{}(negatives)), rule.body_vars() & rule.head.vars());
    const auto [shortest, added] = shortest_.try_emplace(key, rule.size());
    if (!added && shortest->second <= rule.size()) return score;
    shortest->second = rule.size();
    std::vector<Scored>& of_length = found_[rule.size()];
    of_length.push_back({score, rule});
    if (of_length.size() > 4 * most_) keep_best(of_length, most_);
    return score;
  }

  eval::Tester& tester_;
  const Space& space_;
  const Focus& focus_;
  size_t most_;
  uint64_t& steps_;
  /// For each positive and then each negative: the arguments with which its rules are called.
  std::vector<std::vector<Term>> roots_;
  std::set<Rule> seen_;
  std::unordered_map<uint64_t, int> shortest_;
  std::map<int, std::vector<Scored>> found_;
  Scored best_;
  eval::CoverageByTest positives_by_test_;
  eval::CoverageByTest negatives_by_test_;
};

}  // namespace

std::vector<Rule> grow_bodies(eval::Tester& tester, const Focus& focus, size_t most_of_each_length,
                              uint64_t& steps) {
  return Beam(tester, focus, most_of_each_length, steps).run();
}

}  // namespace musper::anytime
