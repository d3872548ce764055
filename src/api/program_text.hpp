#pragma once

#include "eval/problem.hpp"
#include "musper/task.hpp"

namespace musper {

/// A user's program, read with the task's operators into a store that extends the task's.
class ProgramText {
 public:
  /// Throws InputError.
  ProgramText(const TaskFiles& files, const Text& text);

  /// The program as hypothesis rules. Predicates that it defines besides the target become inventions of
  /// `space`, and rules for the task's other targets are left out. Throws InputError.
  Program to_rules(Space& space) const;

  /// As a learned rule is printed.
  [[nodiscard]] std::string written(const prolog::Clause& clause) const;

  TermStore terms;
  /// A headless rule has `no_term` for its head.
  std::vector<prolog::Clause> clauses;
  std::vector<prolog::Key> tabled;
  std::string name;

 private:
  [[nodiscard]] Literal to_literal(const Space& space, Term goal, std::vector<Term>& variables,
                                   int line) const;

  const TaskFiles& files_;
};

}  // namespace musper
