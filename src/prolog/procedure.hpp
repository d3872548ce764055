#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "logic/terms.hpp"
#include "prolog/heap.hpp"

namespace musper::prolog {

class Machine;

/// A deterministic built-in. `args` are resolved cells.
using Builtin = bool (*)(Machine& machine, const Cell* args);

/// Answers the commonest calls of a library predicate without its clauses; nothing for the other calls.
using Shortcut = std::optional<bool> (*)(Machine& machine, const Cell* args);

/// The built-ins that need the machine's own stacks.
enum class Control : uint8_t {
  none,
  conjunction,
  disjunction,
  if_then,
  soft_if_then,
  negation,
  cut,
  soft_cut,
  call,
  qualified,  // Module:Goal
  own_goal,   // '$own'(Goal): a goal of the library, where a goal of the caller's is expected
  catch_goal,
  catch_exit,
  untabled,
  clause,  // '$clause'(Head, Body, Number)
};

/// Where a clause was written: an index into Database::files, and a line.
struct Place {
  uint32_t file = 0;
  int line = 0;
};

/// An index into Database::modules.
using ModuleId = uint16_t;
inline constexpr ModuleId system_module = 0;
inline constexpr ModuleId user_module = 1;

/// Counts the erasures of clauses. A call sees the clauses that were there when it began.
using Generation = uint32_t;
inline constexpr Generation never = UINT32_MAX;

/// A fact or a rule. Its variables are numbered from 0, below `variables`.
struct Clause {
  Term head = no_term;
  Term body = atoms::truth;
  uint32_t variables = 0;
  Place place;
  /// The file whose loading added it, even by `include`; 0 if it was asserted.
  uint32_t source = 0;
  Generation erased = never;
};

/// Makes a clause from a fact or `Head :- Body`. A variable in the place of a goal becomes `call/1`.
Clause make_clause(TermStore& terms, Term sentence, Place place);

/// A predicate's name and arity.
using Key = uint64_t;
inline Key key_of(Term name, uint32_t arity) { return uint64_t{name} << 32U | arity; }
inline Key key_of(const TermStore& terms, Term goal) { return key_of(terms.name(goal), terms.arity(goal)); }
inline Term name_of(Key key) { return static_cast<Term>(key >> 32U); }
inline uint32_t arity_of(Key key) { return static_cast<uint32_t>(key); }

/// The predicate with distinct variables for its arguments.
Term general_goal(TermStore& terms, Key key);

/// Something that SWI-Prolog can do and this engine cannot, and where a task asks for it.
struct Gap {
  std::string what;
  Place place;
};

/// A predicate: its clauses with their indexes, or its code, and what has been declared of it.
class Procedure {
 public:
  /// The clauses that have one value at an argument, linked in order by `next_in_chain`.
  struct Chain {
    uint32_t first = 0;
    uint32_t last = 0;
    uint32_t count = 0;
  };
  static constexpr uint32_t indexed_arguments = 6;

  /// Only `prepend`, `erase` and `compact` may change it other than at the end.
  std::vector<Clause> clauses;
  Builtin builtin = nullptr;
  Shortcut shortcut = nullptr;
  Control control = Control::none;
  ModuleId module = user_module;
  bool library = false;
  /// A built-in that changes the program or reads files, so only directives may call it.
  bool loading_only = false;
  bool tabled = false;
  bool dynamic = false;
  bool multifile = false;
  /// The file that defines it; 0 if none does.
  uint32_t source = 0;
  /// From `meta_predicate`, in the letters of swi::Predicate.
  std::string meta;
  /// Why a call of it is refused, if it is.
  std::optional<Gap> gap;

  [[nodiscard]] bool has_only_facts() const {
    return std::ranges::all_of(clauses, [](const Clause& clause) { return clause.body == atoms::truth; });
  }
  /// Nothing if some clause is not ground at the argument. Safe to call from several threads.
  [[nodiscard]] std::optional<Chain> matching(const TermStore& terms, uint32_t argument, Term value) const;
  [[nodiscard]] uint32_t next_in_chain(uint32_t argument, uint32_t position) const {
    return indexes_[argument].next[position];
  }

  void prepend(const Clause& clause);
  /// How many clauses have been prepended, which is how far the positions of the others have moved.
  [[nodiscard]] uint32_t shift() const { return shift_; }
  void erase(uint32_t position, Generation now);
  /// No clause before this position is left.
  [[nodiscard]] uint32_t first_left() const { return first_left_; }
  /// Drops the erased clauses. No query may be running.
  void compact();

 private:
  struct Index {
    std::mutex extending;
    std::atomic<size_t> covered = 0;
    bool usable = true;
    IdTable ids;
    std::vector<Chain> chains;
    std::vector<uint32_t> next;
  };
  using Indexes = std::array<Index, indexed_arguments>;
  /// Most procedures never need an index, so this makes them on first use.
  class LazyIndexes {
   public:
    Index& operator[](uint32_t argument) const;
    void clear() { state_ = std::make_unique<State>(); }

   private:
    struct State {
      std::atomic<Indexes*> ready = nullptr;
      std::once_flag made;
      std::unique_ptr<Indexes> indexes;
    };
    std::unique_ptr<State> state_ = std::make_unique<State>();
  };

  [[nodiscard]] uint32_t find_chain(const TermStore& terms, uint32_t argument, Term value) const;
  void extend_index(const TermStore& terms, uint32_t argument) const;

  LazyIndexes indexes_;
  uint32_t shift_ = 0;
  uint32_t first_left_ = 0;
};

using Procedures = std::unordered_map<Key, Procedure>;

}  // namespace musper::prolog
