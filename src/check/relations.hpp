#pragma once

#include <boost/container_hash/hash.hpp>
#include <map>
#include <set>
#include <unordered_map>

#include "logic/program.hpp"
#include "prolog/machine.hpp"

namespace musper::check {

/// Values for arguments or for a rule's variables. `no_term` is one that is not bound.
using Values = std::array<Term, limits::variables>;

inline Values unbound_values() {
  Values values;
  values.fill(no_term);
  return values;
}

/// What the background predicates mean. One that is Datalog with stratified negation is a *table*, its least
/// model. Any other is a *procedure*, which Prolog runs.
class Relations {
 public:
  Relations(const prolog::Database& database, TermStore& terms, std::stop_token stop)
      : database_(database), terms_(terms), machine_(database, terms, std::move(stop)) {}

  /// Throws Cancelled.
  bool is_table(prolog::Key key);
  /// Whether each clause of a procedure begins by testing that all its arguments are bound.
  [[nodiscard]] bool is_guarded(prolog::Key key) const;
  /// Whether some clause of a procedure has a variable in its head that neither these inputs nor its body
  /// bind.
  [[nodiscard]] bool leaves_variables(prolog::Key key, ArgSet inputs) const;
  /// The ground tuples that match the call. Null if a procedure gives other answers, or does not end. One
  /// that raises an error gives no more.
  const std::vector<Values>* answers(prolog::Key key, const Values& call);
  [[nodiscard]] Values arguments_of(Term atom) const;

 private:
  using Bindings = std::vector<Term>;

  struct Relation {
    /// Of a table.
    std::optional<std::set<Values>> rows;
    /// By call. A table has those of all calls with the arguments in `indexed` bound.
    std::unordered_map<Values, std::optional<std::vector<Values>>, boost::hash<Values>> answers;
    std::set<ArgSet> indexed;
  };

  [[nodiscard]] bool is_users(Term goal) const;
  bool is_safe(const prolog::Clause& clause, std::set<prolog::Key>& called);
  void derive(std::span<const Term> goals, const Bindings& bindings, Term head, std::vector<Values>& found);
  Term instance(Term term, const Bindings& bindings);
  bool unify(Term pattern, const Values& row, Bindings& bindings) const;
  std::optional<std::vector<Values>> run(prolog::Key key, const Values& call);

  const prolog::Database& database_;
  TermStore& terms_;
  prolog::Machine machine_;
  std::map<prolog::Key, Relation> relations_;
  /// Those that `is_table` has been asked about, or is deciding.
  std::set<prolog::Key> asked_;
  std::vector<Values> none_;
};

}  // namespace musper::check
