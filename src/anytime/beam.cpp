#include "anytime/beam.hpp"

#include <map>
#include <set>
#include <unordered_map>

#include "anytime/recursions.hpp"
#include "anytime/values.hpp"
#include "combine/greedy_join.hpp"
#include "eval/columns.hpp"
#include "eval/family_table.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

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
    if (!tester_.problem().background.has_ready_tests) explore(empty);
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
    /// The values that the rule leaves blank.
    std::vector<eval::Choice> choices = {};
  };
  /// A node's rule with one more test, or with a value of a column.
  struct Child {
    double score = 0;
    size_t parent = 0;
    size_t test = 0;
    std::optional<eval::Choice> choice = std::nullopt;
  };

  std::vector<Term> roots_of(const Term* example) {
    if (focus_.recursion != nullptr) return subgoals(tester_, *focus_.recursion, example);
    std::vector<Term> args(example, example + space_.head().arity());
    args.resize(std::max<size_t>(1, args.size()));
    return args;
  }

  /// The stems with one more literal, as far as the depth's steps go. Gives what is worth extending next.
  std::vector<Scored> extend(const std::vector<Scored>& bases, size_t depth) {
    const uint64_t last_step = steps_ + focus_.effort * (depth < 2 ? 24'000'000 : 6'000'000);
    std::vector<Scored> next;
    for (const Scored& base : bases) {
      if (std::ssize(base.rule.body) >= space_.max_body || steps_ > last_step) continue;
      const VarSet own = base.rule.vars() & ~base.rule.head.vars();
      for (const Literal literal : binders(tester_.problem(), base.rule, own != 0 ? own : ~0U)) {
        Rule stem = base.rule;
        stem.body.push_back(literal);
        if (steps_ > 2 * last_step || space_.exceeds_limits(stem) || !seen_.insert(canonical(stem)).second)
          continue;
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
    const size_t remembered = tester_.oracle().footprint();
    eval::FamilyTable table(tester_, stem, static_cast<int64_t>(focus_.effort * 60'000 + 64 * roots_.size()));
    eval::TestSet tests = table.open_tests();
    // A test on the head's variables alone is a part of its own.
    table.open_tests().for_each([&](size_t test) {
      if (!stem.body.empty() && is_subset(table.tests()[test].vars(), stem.head.vars())) tests.reset(test);
    });
    columns_.emplace(tester_, table, stem, tests, ~stem.head.vars());
    Node root{stem, table.no_rows(), table.no_rows()};
    Bitset positives(focus_.positives.size());
    Bitset negatives(focus_.negatives.size());
    bool usable = add_rows(table, 0, positives.size(), root.positives);
    root.positives.mark_examples(positives);
    usable = usable && positives.count() >= focus_.least_support &&
             add_rows(table, positives.size(), negatives.size(), root.negatives) &&
             columns_->read(root.positives, tests);
    // New calls of procedures cost far more than their steps. This tester's history is the same on every run.
    steps_ += table.steps() + 16 * uint64_t{table.solutions()} * columns_->all().size() +
              tuning::beam_steps_per_word * (tester_.oracle().footprint() - remembered);
    if (!usable) return std::nullopt;
    root.negatives.mark_examples(negatives);
    best_ = {stem.body.empty() ? 0 : record(root, positives, negatives), stem};
    tests -= columns_->openings();
    std::vector<Node> layer;
    layer.push_back(std::move(root));
    most_body_ = stem.body.empty() ? 1 : std::min(focus_.longest, static_cast<size_t>(space_.max_body));
    // The stem's own openings are filled first, and take no room.
    const auto unfilled = static_cast<int>(std::ranges::count_if(columns_->all(), &eval::Column::in_stem));
    for (int depth = -unfilled; !layer.empty(); ++depth)
      layer = select(table, layer, children(table, layer, tests),
                     depth < 0    ? 16
                     : depth == 0 ? 128
                     : depth == 1 ? 8
                                  : 2);
    return best_;
  }

  /// Its first opening of the stem that has no value yet.
  [[nodiscard]] std::optional<size_t> unfilled_in(const Node& node) const {
    for (size_t number = 0; number < columns_->all().size(); ++number) {
      if (columns_->all()[number].in_stem &&
          std::ranges::count(node.choices, number, &eval::Choice::column) == 0)
        return number;
    }
    return std::nullopt;
  }

  /// Without its rows. Nothing if the rule has no room for the child's test.
  [[nodiscard]] std::optional<Node> node_of(const eval::FamilyTable& table, const Node& parent,
                                            const Child& child) const {
    Node node{parent.rule, table.no_rows(), table.no_rows(), parent.choices};
    const eval::Column* column = child.choice ? &columns_->all()[child.choice->column] : nullptr;
    if (child.choice) node.choices.push_back(*child.choice);
    if (column != nullptr && !column->opening) node.rule.constants.push_back({column->variable, ""});
    if (column == nullptr || (column->opening && !column->in_stem)) {
      if (node.rule.body.size() >= most_body_ ||
          !space_.fits(table.tests()[child.test], space_.types_of(node.rule)))
        return std::nullopt;
      node.rule.body.push_back(table.tests()[child.test]);
    }
    return has_limits_ && space_.exceeds_limits(node.rule) ? std::nullopt : std::optional(std::move(node));
  }

  std::vector<Child> children(const eval::FamilyTable& table, const std::vector<Node>& layer,
                              const eval::TestSet& tests) {
    std::vector<Child> all;
    Bitset positives(focus_.positives.size());
    Bitset negatives(focus_.negatives.size());
    for (size_t parent = 0; parent < layer.size(); ++parent) {
      const Node& node = layer[parent];
      const auto consider = [&](Child child) {
        const std::optional<Node> longer = node_of(table, node, child);
        if (!longer) return;
        child.score = record(*longer, positives, negatives);
        if (child.score > best_.score) best_ = {child.score, without_values(*longer)};
        const bool can_go_on = longer->rule.body.size() < most_body_ || !columns_->all().empty();
        if ((!negatives.none() && can_go_on) || unfilled_in(*longer)) all.push_back(child);
      };
      const std::optional<size_t> unfilled = unfilled_in(node);
      for (size_t number = 0; number < columns_->all().size(); ++number) {
        const eval::Column& column = columns_->all()[number];
        if (unfilled.value_or(number) != number ||
            std::ranges::count(node.choices, number, &eval::Choice::column) > 0 ||
            !node_of(table, node, {0, parent, column.test, eval::Choice{number}}))
          continue;
        steps_ += 16 * (node.positives.size() + node.negatives.size());
        for_each_telling_value(column, node.positives, node.negatives, focus_.least_support, positives,
                               negatives, [&](uint32_t value) {
                                 consider({0, parent, column.test, eval::Choice{number, value}});
                               });
      }
      if (unfilled || node.rule.body.size() >= most_body_) continue;
      eval::TestSet useful = tests;
      // A lone test may be wanted for its head variables, even if it excludes nothing.
      if (!node.rule.body.empty()) node.negatives.keep_discriminating(useful);
      positives_by_test_.compute(node.positives, positives.size(), useful);
      negatives_by_test_.compute(node.negatives, negatives.size(), useful);
      steps_ +=
          (node.positives.size() + node.negatives.size() + 4 * roots_.size()) * node.positives.words() / 2;
      useful.for_each([&](size_t test) {
        positives_by_test_.read(test, positives);
        if (positives.count() < focus_.least_support) return;
        negatives_by_test_.read(test, negatives);
        consider({0, parent, test});
      });
    }
    std::ranges::stable_sort(all, std::greater(), &Child::score);
    return all;
  }

  /// What a longer stem can start from. Its own family chooses the values anew.
  [[nodiscard]] Rule without_values(const Node& node) const {
    Rule rule{node.rule.head, node.rule.body};
    for (const eval::Choice& choice : node.choices) {
      const eval::Column& column = columns_->all()[choice.column];
      if (column.opening && !column.in_stem) rule.body.erase(std::ranges::find(rule.body, *column.opening));
    }
    return rule;
  }

  /// The best children as nodes, as far as the width and the steps go.
  std::vector<Node> select(const eval::FamilyTable& table, const std::vector<Node>& layer,
                           const std::vector<Child>& children, size_t width) {
    const uint64_t last_step = steps_ + focus_.effort * 1'000'000;
    std::vector<Node> next;
    std::set<std::pair<Body, std::set<eval::Choice>>> seen;
    size_t bytes = 0;
    for (const Child& child : children) {
      if (next.size() >= width * focus_.effort || steps_ > last_step || bytes > tester_.problem().memory.beam)
        break;
      const Node& parent = layer[child.parent];
      std::optional<Node> node = node_of(table, parent, child);
      if (!node || !seen.emplace(node->rule.renamed(identity_renaming).body,
                                 std::set(node->choices.begin(), node->choices.end()))
                        .second)
        continue;
      for (const auto rows : {&Node::positives, &Node::negatives}) {
        eval::Rows& own = (*node).*rows;
        child.choice ? columns_->all()[child.choice->column].select(parent.*rows, child.choice->value, own)
                     : own.select(parent.*rows, child.test);
        steps_ += (parent.*rows).size() / 2 + 2 * own.size();
        own.shrink();
        bytes += own.bytes();
      }
      next.push_back(std::move(*node));
    }
    return next;
  }

  /// Notes the node's rule, unless one as short entails the same, and gives its score.
  double record(const Node& node, const Bitset& positives, const Bitset& negatives) {
    const Rule& rule = node.rule;
    steps_ += 16;
    const double score =
        combine::information_gain(static_cast<int>(positives.size()), static_cast<int>(negatives.size()),
                                  positives.count(), negatives.count()) -
        0.01 * rule.size();
    if (unfilled_in(node)) return score;
    const uint64_t key =
        mix(mix(Bitset::Hash{}(positives), Bitset::Hash{}(negatives)), rule.body_vars() & rule.head.vars());
    const auto [shortest, added] = shortest_.try_emplace(key, rule.size());
    if (!added && shortest->second <= rule.size()) return score;
    shortest->second = rule.size();
    std::vector<Scored>& of_length = found_[rule.size()];
    if (std::optional<Rule> filled = columns_->filled(rule, node.choices))
      of_length.push_back({score, std::move(*filled)});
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
  bool has_limits_ = space_.has_open_places();
  /// Of the stem in hand: its columns, how long its rules may be, and the best of them.
  std::optional<eval::Columns> columns_;
  size_t most_body_ = 0;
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
