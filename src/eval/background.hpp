#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "eval/table.hpp"
#include "task/files.hpp"

namespace musper::eval {

/// What a call in some mode is good for.
enum class Use : uint8_t {
  exact,    // its answers are ground, and are just the tuples that ground calls accept
  pure,     // it is logical, but may give answers with variables, or endless ones
  inexact,  // it gives answers, but they prove nothing about the ground calls
  unusable,
};

/// What each call in an exact mode must pass, where the code alone does not show that it is exact.
enum class Check : uint8_t {
  none,
  /// It skips guards, so the ground call must accept each answer too.
  answers,
  /// Besides, a cut may hide answers, so the clauses must give no further one without their cuts.
  cuts,
};

/// What is known of calling a relation with certain arguments bound, as `tail(+,-)` has its first.
struct Mode {
  Use use = Use::unusable;
  /// The user's direction allows it, or none is declared.
  bool preferred = false;
  /// Of an exact mode: a call has at most one answer.
  bool single = false;
  Check check = Check::none;
  double fanout = 0;
  /// Of a table.
  const Index* index = nullptr;
};

/// A body predicate, as a table of facts or else as a procedure for the resolution engine.
class Relation {
 public:
  Relation(prolog::Key key, const bias::Declaration& declaration, std::optional<TupleSet> table,
           bool may_raise_errors);
  /// One that is called with its argument bound, and answers from the set.
  Relation(prolog::Key key, const bias::Declaration& declaration, TermSet members);

  [[nodiscard]] prolog::Key key() const { return key_; }
  [[nodiscard]] const bias::Declaration& declaration() const { return *declaration_; }
  [[nodiscard]] int arity() const { return declaration_->arity; }
  [[nodiscard]] const TupleSet* table() const { return table_ ? &*table_ : nullptr; }
  [[nodiscard]] const TermSet* members() const { return members_.get(); }
  [[nodiscard]] bool may_raise_errors() const { return may_raise_errors_; }
  /// Whether resolution gives just its tuples, however few of a call's arguments are bound.
  [[nodiscard]] bool is_pure() const { return is_pure_; }
  void set_pure(bool pure) { is_pure_ = pure; }
  /// It can be called in an inexact mode, or one with Check::cuts.
  [[nodiscard]] bool has_inexact_modes() const;
  /// Its mode with Check::cuts, if every other call that leaves an argument unbound is of no use.
  [[nodiscard]] std::optional<ArgSet> sole_mode_with_cuts() const;
  /// For Check::cuts: one procedure, which has the predicate's clauses without their cuts.
  [[nodiscard]] const prolog::Procedures& uncut() const { return uncut_; }
  void set_uncut(prolog::Procedures procedures) { uncut_ = std::move(procedures); }
  /// A table's index is built on first use. Safe to call from several threads.
  [[nodiscard]] const Mode& mode(ArgSet bound) const;
  void set_mode(ArgSet bound, const Mode& mode) { modes_[bound].mode = mode; }
  /// The least sets of arguments with which a body may call it: the declared ones, or else inferred ones.
  [[nodiscard]] std::vector<ArgSet> callable_modes() const;
  /// The least sets of arguments with which a call is exact, of those that the direction allows.
  [[nodiscard]] std::vector<ArgSet> exact_modes() const;

 private:
  struct LazyMode {
    std::atomic<bool> ready = false;
    std::once_flag building;
    Mode mode;
    std::unique_ptr<Index> index;
  };

  [[nodiscard]] std::vector<ArgSet> least_modes(Use worst) const;

  prolog::Key key_;
  const bias::Declaration* declaration_;
  std::optional<TupleSet> table_;
  std::unique_ptr<TermSet> members_;
  bool may_raise_errors_;
  bool is_pure_ = false;
  prolog::Procedures uncut_;
  mutable std::vector<LazyMode> modes_;
};

/// Steps, never seconds, so that runs repeat. docs/task-files.md gives the formulas.
struct Budgets {
  /// Inferences for one call of a procedure.
  uint64_t call = 0;
  /// Join steps for one example.
  uint64_t example = 0;
  /// New subgoals and answers for one example of a recursive program, besides the example's own allowance.
  uint64_t growth = 0;
  /// Nodes in a term that a recursive program passes on.
  uint64_t term_nodes = 0;
  double scale = 1;
};

/// The body predicates of a task, ready for joins. Read by any number of threads.
struct Background {
  /// May add terms to the task's store.
  Background(TaskFiles& task, double budget_scale, const std::stop_token& stop);

  /// The tables of one that has no procedures, and then some more.
  Background(const Background& base, std::vector<Relation> more);

  const prolog::Database& database;
  std::vector<Relation> relations;
  Budgets budgets;
  /// Some relation has, so a rule may cover less than one that it subsumes.
  bool has_inexact_modes = false;
  /// Every call that the directions allow is exact, so joins alone can evaluate any rule of the space.
  bool all_calls_exact = true;
  bool may_raise_errors = false;
  bool has_only_tables = true;
  /// Its tests are sets of terms, so what each entails is known without a join.
  bool has_ready_tests = false;

 private:
  void take_given_facts(TaskFiles& task, double budget_scale);
};

/// The number of nodes in a term, counted up to a cap, plus an allowance for counting down its integers.
uint64_t term_weight(const TermStore& terms, Term term);

}  // namespace musper::eval
