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

struct Mode {
  Use use = Use::unusable;
  /// The user's direction allows it, or none is declared.
  bool preferred = false;
  /// Of an exact mode: a call has at most one answer.
  bool single = false;
  double fanout = 0;
  /// Of a table.
  const Index* index = nullptr;
};

/// A body predicate, as a table of facts or else as a procedure for the resolution engine.
class Relation {
 public:
  Relation(prolog::Key key, const bias::Declaration& declaration, std::optional<TupleSet> table);

  [[nodiscard]] prolog::Key key() const { return key_; }
  [[nodiscard]] const bias::Declaration& declaration() const { return *declaration_; }
  [[nodiscard]] int arity() const { return declaration_->arity; }
  [[nodiscard]] const TupleSet* table() const { return table_ ? &*table_ : nullptr; }
  /// A table's index is built on first use. Safe to call from several threads.
  [[nodiscard]] const Mode& mode(ArgSet bound) const;
  void set_mode(ArgSet bound, const Mode& mode) { modes_[bound].mode = mode; }
  /// The least sets of arguments with which a body may call it: the declared one, or else inferred ones.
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

  [[nodiscard]] std::vector<ArgSet> least_modes(ArgSet required, Use worst) const;

  prolog::Key key_;
  const bias::Declaration* declaration_;
  std::optional<TupleSet> table_;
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

  const prolog::Database& database;
  std::vector<Relation> relations;
  Budgets budgets;
  /// Some relation can be called in an inexact mode, so a rule may cover less than one that it subsumes.
  bool has_inexact_modes = false;
  /// Every call that the directions allow is exact, so joins alone can evaluate any rule of the space.
  bool all_calls_exact = true;
};

/// The number of nodes in a term, counted up to a cap, plus an allowance for counting down its integers.
uint64_t term_weight(const TermStore& terms, Term term);

}  // namespace musper::eval
