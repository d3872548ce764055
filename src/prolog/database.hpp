#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "logic/terms.hpp"
#include "prolog/heap.hpp"
#include "prolog/operators.hpp"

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
  catch_goal,
  catch_exit,
  untabled
};

/// Where a clause was written: an index into Database::files, and a line.
struct Place {
  uint32_t file = 0;
  int line = 0;
};

struct Clause {
  Term head = no_term;
  Term body = atoms::truth;
  uint32_t variables = 0;
  Place place;
};

/// A predicate's name and arity.
using Key = uint64_t;
inline Key key_of(Term name, uint32_t arity) { return uint64_t{name} << 32U | arity; }
inline Key key_of(const TermStore& terms, Term goal) { return key_of(terms.name(goal), terms.arity(goal)); }
inline Term name_of(Key key) { return static_cast<Term>(key >> 32U); }
inline uint32_t arity_of(Key key) { return static_cast<uint32_t>(key); }

class Procedure {
 public:
  /// An argument's value and the number of a clause that has it.
  using Entry = std::pair<Term, uint32_t>;

  std::vector<Clause> clauses;
  Builtin builtin = nullptr;
  Shortcut shortcut = nullptr;
  Control control = Control::none;
  bool tabled = false;
  bool library = false;

  /// The clauses with `value` at an argument, in order; nothing if some clause is not ground there.
  /// The index is built on first use, after which no clause may be added.
  [[nodiscard]] std::optional<std::span<const Entry>> matching(const TermStore& terms, uint32_t argument,
                                                               Term value) const;

  static constexpr uint32_t indexed_arguments = 6;

 private:
  struct Index {
    std::once_flag built;
    std::vector<Entry> entries;
  };
  using Indexes = std::array<Index, indexed_arguments>;
  std::unique_ptr<Indexes> indexes_ = std::make_unique<Indexes>();
};

using Procedures = std::unordered_map<Key, Procedure>;

/// A loaded Prolog program. Once loaded it is only read, by any number of threads.
struct Database {
  /// Holds the built-ins and the library.
  Database();

  /// The user's definition wins, except within the library, which keeps to its own.
  [[nodiscard]] const Procedure* find(Key key, bool from_library = false) const;
  [[nodiscard]] std::string describe(Place place) const;
  [[nodiscard]] std::string indicator(Key key) const;

  TermStore terms;
  Operators operators{terms};
  Procedures system;
  Procedures user;
  std::vector<std::string> files;
};

/// Makes a clause from a fact or `Head :- Body`. A variable in the place of a goal becomes `call/1`.
Clause make_clause(TermStore& terms, Term sentence, Place place);

}  // namespace musper::prolog
