#pragma once

#include "eval/columns.hpp"
#include "family/walk.hpp"

namespace musper::family {

/// The walk through a family that has columns. It needs all the rows, since any may bring a value. At each
/// node it takes some refinements of which every useful extension has one, as ConsistentWalk and NoisyWalk
/// do, and tries each in turn. A column splits the rows by grouping or by one sort:
///
///     piece(A,B),owner(B,C)      C = ada:  the rows of e1, e2, e4      C = ben:  the rows of e3
///
/// So each value costs only its own rows. Without noise no threshold is even tried: a negative row must fail
/// some test, and if that is to be `B >= c`, then c is the next value above the row's. Later rows may raise
/// it.
class ValueWalk : public Walk {
 public:
  using Walk::Walk;

  /// False if the table cannot hold the family, or it has outgrown a small allowance.
  bool run();

 private:
  /// What an extension of the rule may still add.
  struct Allowed {
    /// Of a column: its values from `first` to before `end`.
    struct Range {
      uint32_t first = 0;
      uint32_t end = 0;
    };

    TestSet tests;
    std::vector<Range> values;
  };
  /// The examples that a node has rows for.
  struct Entailed {
    Bitset positives;
    Bitset negatives;
  };

  void visit(size_t depth, Allowed allowed);
  void exclude_a_negative(size_t depth, Allowed& allowed, bool may_skip);
  void extend(size_t depth, Allowed& allowed, const TestSet& next, bool may_skip);
  void try_tests(size_t depth, Allowed& allowed, TestSet tests);
  void try_values(size_t depth, Allowed& allowed, size_t number, bool may_skip);
  void try_groups(size_t depth, Allowed allowed, size_t number, bool may_skip);
  void try_thresholds(size_t depth, const Allowed& allowed, size_t number);
  void raise_threshold(size_t depth, const Allowed& allowed, size_t number, uint32_t least);
  template <class Action>
  void with_column(size_t number, Action action);

  [[nodiscard]] const eval::Column& column(size_t number) const { return columns_->all()[number]; }
  /// Its first choice, if it has one.
  eval::Choice* choice_of(size_t number);
  [[nodiscard]] bool is_chosen(size_t number) const;
  [[nodiscard]] bool costs_a_literal(size_t number) const;
  [[nodiscard]] size_t hardest_negative(const eval::Rows& negatives, const TestSet& tests) const;
  [[nodiscard]] Entailed nothing() const;
  [[nodiscard]] bool is_useless(const Bitset& positives) const;
  [[nodiscard]] bool must_stop() const;
  void offer(const Entailed& entailed);

  combine::Objective objective_ = prune::objective_of(context_.problem, context_.options);
  std::optional<eval::Columns> columns_;
  /// The values of the rule's constants and openings, which `rule_` leaves blank.
  std::vector<eval::Choice> choices_;
  /// The rules on the path that are in the hypothesis space.
  std::vector<combine::Candidate> ancestors_;
  /// The positives of the first rules found that entail no negative.
  std::vector<Bitset> consistent_;
  /// The candidates, by their examples.
  IdTable offered_;
  /// Under noise, with thresholds, there may be a candidate for each combination of values.
  bool may_flood_ = false;
};

}  // namespace musper::family
