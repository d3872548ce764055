#pragma once

#include "eval/problem.hpp"
#include "prolog/machine.hpp"

namespace musper::eval {

/// Orders a program so that errors in the background knowledge cost it no example.
///
/// To the search, a call that raises an error just fails. To Prolog it ends the query. With
/// `big(X) :- X > 10.`, the rule `f(A):- big(A).` hides every later rule from the example `f(fig)`, so it has
/// to come last, or else after a literal that keeps `fig` away.
class Arranger {
 public:
  /// What Prolog makes of a program.
  struct Counts {
    int tp = 0;
    int fp = 0;
    /// The positive examples on which it raises an error.
    int errors = 0;
  };

  Arranger(const Problem& problem, const std::stop_token& stop)
      : problem_(problem),
        terms_(&problem.files.database.terms),
        machine_(problem.files.database, terms_, stop) {}

  /// Runs the rules and their literals in the order given.
  Counts run(const Program& ordered);
  /// Whether that raises an error on some positive.
  bool raises_errors(const Program& ordered);
  /// The best order found, starting from one in which Prolog can run the program.
  Program arrange(Program ordered);

 private:
  prolog::Ending ending_of(const Example& example, const prolog::Procedures& clauses);
  bool reorder_literals(Program& ordered, size_t rule);
  Program reorder_rules(Program left);

  const Problem& problem_;
  TermStore terms_;
  prolog::Machine machine_;
};

}  // namespace musper::eval
