#include "constants/rule_filler.hpp"

#include "constants/stages.hpp"
#include "constants/threshold.hpp"
#include "logic/canonical.hpp"
#include "prolog/writer.hpp"

namespace musper::constants {
namespace {

/// A solution of the stages so far. Positives are numbered first.
struct Row {
  uint32_t example = 0;
  eval::Bindings values{};
};
using Rows = std::vector<Row>;

/// The examples that some rows belong to.
struct Entailed {
  Bitset positives;
  Bitset negatives;
};

class RuleFiller {
 public:
  RuleFiller(const prune::Context& context, const Skeleton& skeleton, std::vector<Stage> stages,
             prune::Findings& findings)
      : context_(context), skeleton_(skeleton), stages_(std::move(stages)), findings_(findings) {}

  bool run() {
    Rows rows;
    for (const eval::ExampleSet* examples : {&problem_.positives, &problem_.negatives}) {
      for (size_t i = 0; i < examples->size(); ++i) {
        Row& row = rows.emplace_back(Row{static_cast<uint32_t>(rows.size())});
        std::copy_n(examples->args(i), skeleton_.open.head.arity(), row.values.begin());
      }
    }
    visit(0, rows);
    return !given_up_;
  }

 private:
  [[nodiscard]] bool is_positive(const Row& row) const { return row.example < problem_.positives.size(); }
  [[nodiscard]] Entailed nothing() const {
    return {Bitset(problem_.positives.size()), Bitset(problem_.negatives.size())};
  }
  void mark(const Row& row, Entailed& entailed) const {
    is_positive(row) ? entailed.positives.set(row.example)
                     : entailed.negatives.set(row.example - problem_.positives.size());
  }
  static uint64_t hash_of(const Row& row, VarSet vars, uint64_t hash) {
    for_each_bit(vars, [&](int v) { hash = mix(hash, row.values[v]); });
    return mix(hash, 0);
  }
  static bool agree(const Row& a, const Row& b, VarSet vars) {
    bool same = true;
    for_each_bit(vars, [&](int v) { same = same && a.values[v] == b.values[v]; });
    return same;
  }

  /// Sound as in prune/bounds.hpp and prune/dominance.hpp: further stages only take rows away.
  [[nodiscard]] bool is_useless(const Bitset& positives) const {
    return std::ranges::any_of(consistent_,
                               [&](const Bitset& known) { return positives.subset_of(known); }) ||
           context_.bounds.fails(positives);
  }

  void visit(size_t at, std::span<const Row> rows) {
    throw_if_stopped(context_.options.stop);
    findings_.steps += rows.size();
    Entailed entailed = nothing();
    for (const Row& row : rows) mark(row, entailed);
    if (given_up_ || is_useless(entailed.positives)) return;
    if (at == stages_.size()) return offer(entailed);
    switch (const Stage& stage = stages_[at]; stage.kind) {
      case Stage::Kind::join: return visit(at + 1, joined(stage, stage.step, rows));
      case Stage::Kind::group: return group(at, rows);
      case Stage::Kind::magic: return choose(at, rows);
      case Stage::Kind::compare: return compare(at, rows);
      case Stage::Kind::sweep: return sweep(at, rows);
    }
  }

  eval::Answers call(const eval::Step& step, const eval::Bindings& values) {
    eval::Join& join = tester_.join();
    join.start(problem_.background.budgets.example);
    const eval::Answers answers = join.lookup(step, values);
    given_up_ = given_up_ || join.status() != eval::CallStatus::complete;
    return given_up_ ? eval::Answers() : answers;
  }

  /// Rows that differ only in variables that no later stage reads become one. `constants` has the values of
  /// the stage's own places, if the step takes them as inputs.
  Rows joined(const Stage& stage, const eval::Step& step, std::span<const Row> rows,
              const Row* constants = nullptr) {
    constexpr size_t most_rows = 2'000'000;
    Rows out;
    IdTable seen;
    const auto add = [&](const Row& row) {
      const uint64_t hash = hash_of(row, stage.live, row.example);
      const auto same = [&](uint32_t id) {
        return out[id].example == row.example && agree(out[id], row, stage.live);
      };
      if (seen.find(hash, same) != IdTable::none) return;
      seen.insert(hash, static_cast<uint32_t>(out.size()));
      out.push_back(row);
    };
    for (Row row : rows) {
      if (constants != nullptr)
        for_each_bit(stage.places, [&](int v) { row.values[v] = constants->values[v]; });
      const eval::Answers answers = call(step, row.values);
      const Term* values = answers.values;
      const uint32_t count = (step.outputs & stage.live) == 0 ? std::min(answers.count, 1U) : answers.count;
      for (uint32_t answer = 0; answer < count; ++answer) {
        for (int i = 0; i < step.output_count; ++i) row.values[step.vars[step.input_count + i]] = *values++;
        add(row);
      }
      given_up_ = given_up_ || out.size() > most_rows + rows.size();
    }
    return out;
  }

  /// Runs `action` with the row's values at the places as constants of the rule.
  template <class Action>
  void with_constants(VarSet places, const Row& row, Action action) {
    for_each_bit(places, [&](int v) { chosen_.values[v] = row.values[v]; });
    constants_ |= places;
    action();
    constants_ &= ~places;
  }

  /// Goes on with each value that a positive has, the most frequent first.
  void group(size_t at, std::span<const Row> rows, bool must_exclude = false) {
    struct Group {
      uint32_t first = 0;
      uint32_t positives = 0;
      uint32_t size = 0;
      uint32_t end = 0;
    };
    const VarSet places = stages_[at].places;
    std::vector<Group> groups;
    std::vector<uint32_t> group_of(rows.size());
    IdTable numbers;
    size_t negatives = 0;
    for (uint32_t i = 0; i < rows.size(); ++i) {
      const uint64_t hash = hash_of(rows[i], places, 1);
      group_of[i] =
          numbers.find(hash, [&](uint32_t id) { return agree(rows[groups[id].first], rows[i], places); });
      if (group_of[i] == IdTable::none) {
        numbers.insert(hash, group_of[i] = static_cast<uint32_t>(groups.size()));
        groups.push_back({i});
      }
      ++groups[group_of[i]].size;
      is_positive(rows[i]) ? void(++groups[group_of[i]].positives) : void(++negatives);
    }
    for (uint32_t start = 0; Group & group : groups) group.end = std::exchange(start, start + group.size);
    Rows sorted(rows.size());
    for (size_t i = 0; i < rows.size(); ++i) sorted[groups[group_of[i]].end++] = rows[i];
    std::erase_if(groups, [&](const Group& group) {
      return group.positives == 0 || (must_exclude && group.size - group.positives == negatives);
    });
    std::ranges::stable_sort(groups, std::greater(), &Group::positives);
    for (const Group& group : groups) {
      with_constants(places, rows[group.first],
                     [&] { visit(at + 1, std::span(sorted).subspan(group.end - group.size, group.size)); });
    }
  }

  /// A constant that excludes no row of a negative does no better than the variable, unless it is what
  /// makes a head a rule.
  void choose(size_t at, std::span<const Row> rows) {
    const bool required = is_subset(stages_[at].places, skeleton_.required);
    if (!required) visit(at + 1, rows);
    if (required ||
        std::popcount((constants_ & skeleton_.magic) | skeleton_.required) < problem_.space.max_magic)
      group(at, rows, !required && (!skeleton_.needs_constant || constants_ != 0));
  }

  /// Takes the constants that the open call returns on the positives, and makes the closed call with each.
  void compare(size_t at, std::span<const Row> rows) {
    const Stage& stage = stages_[at];
    Rows candidates;
    IdTable seen;
    for (Row row : rows) {
      if (!is_positive(row)) continue;
      for_each_answer(tester_.oracle(), stage.step, row.values, [&] {
        const uint64_t hash = hash_of(row, stage.places, 1);
        if (seen.find(hash, [&](uint32_t id) { return agree(candidates[id], row, stage.places); }) !=
            IdTable::none)
          return;
        seen.insert(hash, static_cast<uint32_t>(candidates.size()));
        candidates.push_back(row);
      });
    }
    for (const Row& candidate : candidates)
      with_constants(stage.places, candidate,
                     [&] { visit(at + 1, joined(stage, stage.closed, rows, &candidate)); });
  }

  /// The rows that pass some threshold, those that pass the most first.
  std::vector<std::pair<Level, const Row*>> ranked(const Stage& stage, std::span<const Row> rows) {
    TermStore& terms = tester_.oracle().terms();
    const Literal literal = stage.closed.literal;
    std::vector<std::pair<Level, const Row*>> order;
    CommonOrder common;
    for (const Row& row : rows) {
      const Term value = row.values[literal.arg(0)];
      if (const std::optional<Level> level = level_of(terms, stage.threshold, value)) {
        given_up_ = !common.holds_with(terms, *level) || given_up_;
        order.emplace_back(*level, &row);
      } else if (terms.kind(value) != TermKind::integer && terms.kind(value) != TermKind::real) {
        // A term such as 1/2 has a value too, and passes itself.
        eval::Bindings itself = row.values;
        itself[literal.arg(1)] = value;
        given_up_ = call(stage.closed, itself).count > 0 || given_up_;
      }
    }
    std::ranges::stable_sort(order, std::greater(), [](const auto& entry) { return entry.first; });
    return order;
  }

  /// Loosens the threshold value by value. It is worth stopping only where a positive row has just come in
  /// and a negative one comes next: a looser threshold that adds only positives does no worse.
  void sweep(size_t at, std::span<const Row> rows) {
    const Stage& stage = stages_[at];
    const std::vector<std::pair<Level, const Row*>> order = ranked(stage, rows);
    const bool last = at + 1 == stages_.size();
    Rows passing;
    Entailed entailed = nothing();
    int wrong = 0;
    Term pending = no_term;
    const auto stop_here = [&] {
      if (pending == no_term) return;
      Row threshold;
      threshold.values[stage.closed.literal.arg(1)] = std::exchange(pending, no_term);
      with_constants(stage.places, threshold, [&] {
        if (!last) return visit(at + 1, passing);
        if (!is_useless(entailed.positives)) offer(entailed);
      });
    };
    // At the last stage only a row of a new example makes a difference.
    const auto is_news = [&](const Row& row) {
      return !last || !(is_positive(row) ? entailed.positives.test(row.example)
                                         : entailed.negatives.test(row.example - problem_.positives.size()));
    };
    for (auto first = order.begin(); first != order.end() && !given_up_;) {
      const auto end =
          std::find_if(first, order.end(), [&](const auto& entry) { return entry.first != first->first; });
      if (std::any_of(first, end, [&](const auto& entry) {
            return !is_positive(*entry.second) && is_news(*entry.second);
          }))
        stop_here();
      for (; first != end; ++first) {
        const Row& row = *first->second;
        if (!is_news(row)) continue;
        is_positive(row) ? void(pending = first->first.number) : void(++wrong);
        last ? mark(row, entailed) : passing.push_back(row);
      }
      if (last && wrong > context_.bounds.tolerance()) return;
    }
    stop_here();
  }

  void offer(const Entailed& entailed) {
    constexpr size_t most_remembered = 64;
    throw_if_stopped(context_.options.stop);
    ++findings_.statistics.programs_tested;
    if ((skeleton_.needs_constant && constants_ == 0) ||
        context_.bounds.is_dominated(entailed.positives, entailed.negatives))
      return;
    const uint64_t hash = mix(Bitset::Hash{}(entailed.positives), Bitset::Hash{}(entailed.negatives));
    const auto same = [&](uint32_t id) {
      return findings_.candidates[id].positives == entailed.positives &&
             findings_.candidates[id].negatives == entailed.negatives;
    };
    if (offered_.find(hash, same) != IdTable::none) return;
    offered_.insert(hash, static_cast<uint32_t>(findings_.candidates.size()));
    if (context_.options.pruning.dominance && !context_.options.all_optimal && entailed.negatives.none() &&
        consistent_.size() < most_remembered)
      consistent_.push_back(entailed.positives);
    Rule rule = skeleton_.full;
    for_each_bit(constants_, [&](int v) {
      rule.constants.push_back(
          {static_cast<Var>(v), prolog::write_constant(tester_.oracle().terms(), chosen_.values[v])});
    });
    findings_.candidates.emplace_back(Program{canonical(rule)}, entailed.positives, entailed.negatives);
  }

  const prune::Context& context_;
  const eval::Problem& problem_ = context_.problem;
  eval::Tester& tester_ = context_.checker.tester();
  const Skeleton& skeleton_;
  std::vector<Stage> stages_;
  prune::Findings& findings_;
  /// The variables that are constants on the current path, and their values.
  VarSet constants_ = 0;
  Row chosen_;
  IdTable offered_;
  /// The positives of the first rules found that entail no negative.
  std::vector<Bitset> consistent_;
  bool given_up_ = false;
};

}  // namespace

bool fill_rule(const prune::Context& context, const Skeleton& skeleton, prune::Findings& findings) {
  std::optional<std::vector<Stage>> stages = plan_stages(context.checker.tester(), skeleton);
  return stages && RuleFiller(context, skeleton, std::move(*stages), findings).run();
}

}  // namespace musper::constants
