#pragma once

#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "prolog/database.hpp"
#include "prolog/heap.hpp"
#include "prolog/query_memory.hpp"

namespace musper::prolog {

enum class Ending : uint8_t {
  exhausted,  // every answer was given
  satisfied,  // the caller wanted no more
  error,      // an exception was not caught
  undecided,  // the steps ran out, or the query needs something that is not supported
};

struct Run {
  Ending ending = Ending::exhausted;
  uint64_t steps = 0;
  /// What went wrong; empty if nothing did, or if the steps ran out.
  std::string trouble;
};

struct Query {
  Term goal = no_term;
  uint64_t budget = 0;
  bool occurs_check = false;
  /// Predicates that stand in for the database's, such as a hypothesis.
  const Procedures* overlay = nullptr;
};

/// A small resolution engine for procedural background knowledge. Its stacks are vectors and it counts
/// its steps, so a query can neither overflow the C++ stack nor run for ever, and runs repeat exactly.
/// It has no built-in that reads or writes anything outside the query.
class Machine {
 public:
  /// `terms` is the database's own store or one that extends it.
  Machine(const Database& database, TermStore& terms, std::stop_token stop = {})
      : database_(database), terms_(terms), heap_(terms), stop_(std::move(stop)) {}

  /// Calls `on_answer` for each answer, for as long as that returns true.
  Run solve(const Query& query, const std::function<bool()>& on_answer);
  /// Stops at the first answer.
  Run prove(const Query& query) {
    return solve(query, [] { return false; });
  }
  /// During `on_answer`: a term over the query's variables, as this answer instantiates it.
  Term instance(Term term) { return heap_.store(heap_.build(term, query_bindings_)); }

  // The rest is for built-ins.
  TermStore& terms() { return terms_; }
  Heap& heap() { return heap_; }
  QueryMemory& memory() { return memory_; }
  bool unify_term(Cell cell, Term ground) { return heap_.unify(cell, Heap::stored(ground)); }
  bool unify_integer(Cell cell, int64_t value) { return unify_term(cell, terms_.integer(value)); }
  int64_t integer(Cell cell);
  std::vector<Cell> items(Cell list);
  [[noreturn]] void raise(std::string_view error, std::initializer_list<Term> details = {});
  [[noreturn]] void type_error(std::string_view wanted, Cell found);

 private:
  static constexpr uint32_t done = UINT32_MAX;

  /// A goal still to prove; `next` links the frames into a continuation.
  struct Frame {
    Cell goal = 0;
    uint32_t next = done;
    uint32_t cut = 0;  // how many choices a cut in this goal leaves
    bool library = false;
  };
  /// The clauses of a call that are still to be tried.
  struct Candidates {
    const Procedure* procedure = nullptr;
    const Procedure::Entry* index = nullptr;
    uint32_t at = 0;
    uint32_t end = 0;
  };
  struct Choice {
    enum class Kind : uint8_t { goal, clauses, barrier };
    Kind kind = Kind::goal;
    Heap::Mark mark;
    uint32_t frames = 0;
    Frame frame;
    Candidates candidates;
  };

  Ending run(const std::function<bool()>& on_answer);
  bool step();
  bool backtrack();
  bool recover(Term ball);
  const Procedure& lookup(const Frame& frame);
  bool run_control(Control control, const Frame& frame);
  void if_then_else(const Frame& frame, Cell test, Cell then, Cell otherwise, bool soft);
  Cell with_extra_arguments(Cell call);
  bool call_clauses(const Procedure& procedure, const Frame& frame);
  bool try_clauses(const Frame& frame, Candidates candidates);
  void push(Cell goal, uint32_t cut, bool library);
  void choose(Choice::Kind kind, const Frame& frame, const Candidates& candidates);
  [[nodiscard]] uint32_t depth() const { return static_cast<uint32_t>(choices_.size()); }

  const Database& database_;
  TermStore& terms_;
  Heap heap_;
  std::stop_token stop_;
  const Procedures* overlay_ = nullptr;
  QueryMemory memory_;
  std::vector<Frame> frames_;
  std::vector<Choice> choices_;
  uint32_t next_ = done;
  Heap::Bindings query_bindings_;
  Heap::Bindings bindings_;
};

}  // namespace musper::prolog
