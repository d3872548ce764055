#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "logic/disk.hpp"
#include "musper/error.hpp"
#include "prolog/image.hpp"
#include "prolog/operators.hpp"
#include "prolog/procedure.hpp"
#include "prolog/reader.hpp"

namespace musper::prolog {

class SwiplProcess;

/// The task needs something that SWI-Prolog has and this engine lacks.
class Unsupported : public InputError {
 public:
  Unsupported(const std::string& file, int line, const std::string& what)
      : InputError(file, line, what + "; --swipl runs the task on SWI-Prolog") {}
};

/// A name space of predicates. A name that it lacks is looked for in `user`, and then in `system`.
struct Module {
  struct Import {
    Procedure* procedure = nullptr;
    /// Imported by name, so the module cannot define a predicate of its own in its place.
    bool strong = false;
  };

  Term name = no_term;
  /// One of the engine's own, which never sees the user's predicates.
  bool library = false;
  Procedures procedures = {};
  std::unordered_map<Key, Import> imports = {};
  DoubleQuotes double_quotes = DoubleQuotes::string;
  /// The flag `unknown` is `fail`, so a call of an undefined predicate raises no error.
  bool unknown_fails = false;
};

/// A loaded Prolog program. Once loaded it is only read, by any number of threads.
struct Database {
  /// Holds the built-ins and the autoloaded libraries.
  Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// What a call of `key` in a module's clauses means.
  [[nodiscard]] const Procedure* find(Key key, ModuleId module = user_module) const;
  /// The same, if the task defines it.
  [[nodiscard]] const Procedure* find_defined(Key key, ModuleId module = user_module) const;
  [[nodiscard]] std::optional<ModuleId> find_module(Term name) const;
  /// Where `Name:Goal` looks for its goal. A module that does not exist is empty.
  [[nodiscard]] ModuleId module_for_call(const TermStore& store, Term name) const;
  ModuleId add_module(Term name, bool library);
  void add_library(std::span<const LibraryClause> clauses, ModuleId module);

  /// Calls `visit(key, procedure)` for the predicates that the task defines, in any module.
  template <class Visit>
  void for_each_defined(Visit visit) const {
    for (const Module& module : modules) {
      if (module.library) continue;
      for (const auto& [key, procedure] : module.procedures) visit(key, procedure);
    }
  }

  [[nodiscard]] std::string describe(Place place) const;
  [[nodiscard]] std::string indicator(Key key) const;
  [[noreturn]] void refuse(const Gap& gap) const;

  TermStore terms;
  Operators operators{terms};
  std::deque<Module> modules;
  Procedures& system;
  Procedures& user;
  std::vector<std::string> files;
  Generation generation = 0;
  bool occurs_check = false;
  /// What directives stored with nb_setval/2, flag/3 and set_prolog_flag/2, by a term that names it.
  std::unordered_map<Term, Term> stored_values;
  /// The first library that the task loads and SWI-Prolog does not come with. It might define anything.
  std::optional<Gap> unknown_library;
  /// Where the task has clauses for a built-in that cannot be redefined.
  std::unordered_map<Key, Place> ignored_clauses;
  /// Answers '$swipl'/2.
  std::shared_ptr<SwiplProcess> swipl;
  /// For use while it is loaded.
  Disk disk;
};

}  // namespace musper::prolog
