#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// A Metagol file that has been consulted, as the readers of its parts see it.
class MetagolFile {
 public:
  MetagolFile(TaskFiles& files, prolog::Consulter& loaded) : task(files), consulter(loaded) {}

  [[noreturn]] void fail(prolog::Place place, const std::string& cause) const;
  /// None unless it is a proper list.
  [[nodiscard]] std::vector<Term> items_of(Term list) const;
  [[nodiscard]] std::vector<prolog::Clause> clauses_of(std::string_view name, uint32_t arity,
                                                       std::string_view module = "user") const;
  /// The instances of the clause's head for which `condition` and its body hold. Throws InputError.
  [[nodiscard]] std::vector<Term> solutions(const prolog::Clause& clause,
                                            Term condition = atoms::truth) const;
  /// The predicates that the facts of this name list, as `body_pred/1` does. Throws InputError.
  [[nodiscard]] std::vector<std::pair<prolog::Key, prolog::Place>> listed(std::string_view name) const;
  /// Makes it a body predicate, and gives whether it is new. Throws InputError.
  bool declare(prolog::Key key, prolog::Place place) const;  // NOLINT(modernize-use-nodiscard)

  TaskFiles& task;
  prolog::Consulter& consulter;
  prolog::Database& database = task.database;
  TermStore& terms = database.terms;
};

}  // namespace musper
