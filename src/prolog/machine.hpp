#pragma once

#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "prolog/database.hpp"
#include "prolog/heap.hpp"
#include "prolog/query_memory.hpp"

namespace musper::prolog {

class Consulter;

enum class Ending : uint8_t {
  exhausted,  // every answer was given
  satisfied,  // the caller wanted no more
  error,      // an exception was not caught
  undecided,  // the steps ran out, a limit was met, or a constraint would have had to wait
};

/// How a query ended.
struct Run {
  Ending ending = Ending::exhausted;
  uint64_t steps = 0;
  /// What went wrong; empty if nothing did, or if the steps ran out.
  std::string trouble;
  /// Set if a constraint such as dif/2 was called before its values were known. The same query with more
  /// arguments bound may do; if there are no more to bind, the task must be refused.
  std::optional<Gap> waiting = {};
};

/// A goal, and the most steps that it may take.
struct Query {
  Term goal = no_term;
  uint64_t budget = 0;
  bool occurs_check = false;
  /// Predicates that stand in for the database's, such as a hypothesis.
  const Procedures* overlay = nullptr;
  ModuleId module = user_module;
  /// Where the goal was written, if anywhere.
  Place place = {};
  /// The predicates are those of the last query, so the tables that it completed still hold.
  bool keeps_tables = false;
};

/// A Prolog exception on its way to a catch/3.
struct Thrown {
  Term ball;
};

/// A small resolution engine for procedural background knowledge. Its stacks are vectors and it counts
/// its steps, so a query can neither overflow the C++ stack nor run for ever, and runs repeat exactly.
/// A query changes nothing outside itself, unless it is a directive, which has a Consulter.
class Machine {
 public:
  /// Which modules a goal belongs to, and the last of the task's own clauses on the way to it.
  struct Scope {
    Place place;
    /// Where its name is looked up.
    ModuleId home = user_module;
    /// Where the goals that it passes to call/N are looked up. In library code that is the caller's module.
    ModuleId context = user_module;
  };

  /// `terms` is the database's own store or one that extends it.
  Machine(const Database& database, TermStore& terms, std::stop_token stop = {},
          Consulter* consulter = nullptr)
      : database_(database), terms_(terms), heap_(terms), stop_(std::move(stop)), consulter_(consulter) {}

  /// Calls `on_answer` for each answer, for as long as that returns true. Throws Unsupported.
  Run solve(const Query& query, const std::function<bool()>& on_answer);
  /// Stops at the first answer.
  Run prove(const Query& query) {
    return solve(query, [] { return false; });
  }
  /// During `on_answer`: a term over the query's variables, as this answer instantiates it.
  Term instance(Term term) { return heap_.store(heap_.build(term, query_bindings_)); }

  // The rest is for built-ins.
  [[nodiscard]] const Database& database() const { return database_; }
  [[nodiscard]] const Scope& scope() const { return scope_; }
  [[nodiscard]] const std::stop_token& stop() const { return stop_; }
  TermStore& terms() { return terms_; }
  Heap& heap() { return heap_; }
  QueryMemory& memory() { return memory_; }
  /// For the built-ins that only directives may call.
  Consulter& consulter() { return *consulter_; }
  bool unify_term(Cell cell, Term ground) { return heap_.unify(cell, Heap::stored(ground)); }
  bool unify_integer(Cell cell, int64_t value) { return unify_term(cell, terms_.integer(value)); }
  bool unify_atom(Cell cell, std::string_view name) { return unify_term(cell, terms_.atom(name)); }
  /// These raise Prolog's error if the cell is of another type.
  int64_t integer(Cell cell);
  const std::string& atom_text(Cell cell);
  std::vector<Cell> items(Cell list);
  /// What `Head` or `Module:Head` names in the current context; nullptr if nothing. Drops the `Module:`.
  const Procedure* procedure_of(Cell& head);
  [[noreturn]] void raise(std::string_view error, std::initializer_list<Term> details = {});
  [[noreturn]] void type_error(std::string_view wanted, Cell found);
  [[noreturn]] void domain_error(std::string_view wanted, Cell found);
  [[noreturn]] void refuse(const std::string& what) const { database_.refuse({what, scope_.place}); }

 private:
  static constexpr uint32_t done = UINT32_MAX;

  /// A goal still to prove; `next` links the frames into a continuation.
  struct Frame {
    Cell goal = 0;
    uint32_t next = done;
    uint32_t cut = 0;  // how many choices a cut in this goal leaves
    Scope scope;
  };
  /// The clauses of a call that are still to be tried.
  struct Candidates {
    static constexpr uint8_t unindexed = UINT8_MAX;
    const Procedure* procedure = nullptr;
    uint32_t at = 0;
    uint32_t end = 0;
    uint32_t shift = 0;
    Generation generation = 0;
    uint8_t argument = unindexed;
    /// The clauses are answers to '$clause'/3, and are not run.
    bool as_data = false;
  };
  struct Choice {
    enum class Kind : uint8_t { goal, clauses, barrier };
    Kind kind = Kind::goal;
    Heap::Mark mark;
    uint32_t frames = 0;
    Frame frame;
    Candidates candidates;
  };

  struct Found {
    Key key = 0;
    ModuleId home = 0;
    /// The number of the query, if its overlay had a say.
    uint64_t overlay = 0;
    const Procedure* procedure = nullptr;
  };

  Ending run(const std::function<bool()>& on_answer);
  bool step();
  bool backtrack();
  bool recover(Term ball);
  [[nodiscard]] const Procedure* find_anew(Key key, ModuleId home) const;
  [[nodiscard]] const Procedure* find(Key key, ModuleId home) const;
  const Procedure& lookup(const Frame& frame);
  const Procedure& undefined(Key key, const Frame& frame);
  bool run_control(Control control, const Frame& frame);
  void if_then_else(const Frame& frame, Cell test, Cell then, Cell otherwise, bool soft);
  void strip_module(Cell& goal, Scope& scope);
  void call(const Frame& frame);
  Cell with_qualified_arguments(const Procedure& procedure, const Frame& frame);
  bool inspect_clauses(Frame frame);
  Candidates candidates_for(const Procedure& procedure, Cell head);
  bool try_clauses(const Frame& frame, Candidates candidates);
  bool matches_as_data(const Clause& clause, Cell goal, int64_t number);
  void push(Cell goal, uint32_t cut, const Scope& scope);
  void choose(Choice::Kind kind, const Frame& frame, const Candidates& candidates);
  [[nodiscard]] uint32_t depth() const { return static_cast<uint32_t>(choices_.size()); }

  const Database& database_;
  TermStore& terms_;
  Heap heap_;
  std::stop_token stop_;
  Consulter* consulter_;
  const Procedures* overlay_ = nullptr;
  uint64_t queries_ = 0;
  /// What the database gave lately. Only loading changes it.
  mutable std::array<Found, 256> recent_{};
  QueryMemory memory_;
  std::vector<Frame> frames_;
  std::vector<Choice> choices_;
  uint32_t next_ = done;
  Scope scope_;
  Heap::Bindings query_bindings_;
  Heap::Bindings bindings_;
};

}  // namespace musper::prolog
