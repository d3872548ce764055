// Body literals that are not a plain call with distinct variables: `\+ red(A)`, `A >= 3`, `bond(A,B,B)`. Each
// kind becomes a background predicate of its own, defined by one clause and spelled as the goal that it
// stands for. So the encoder, the evaluator and the pruning rules see only positive literals.
#pragma once

#include <map>
#include "task/files.hpp"

namespace musper {

/// Variable v becomes `values[v]`, if there are that many.
Term with_values(TermStore& terms, Term term, const std::vector<Term>& values);
/// Likewise, it becomes the variable `numbers[v]`.
Term with_variables_renumbered(TermStore& terms, Term term, const std::vector<uint32_t>& numbers);

/// Makes `goal`, whose variables are numbered as the arguments, a body predicate. The declaration needs no
/// name.
void add_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal);

/// The same where the opening's places always hold constants. It declares the full predicate, and then the
/// one without those places that the generator sees.
void add_open_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal, const Opening& opening);

/// Builds a rule of plain literals from Prolog goals. `f([H|T],H):- g(T,T).` becomes
/// `f(A,B):- A = [B|C],g(C,C).`, where each of the two goals is a predicate of its own.
class RuleLowering {
 public:
  /// The names of the goals that have been declared.
  using Known = std::map<Term, std::string>;

  /// New predicates are declared as `like` is.
  RuleLowering(TaskFiles& task, Known& known, bias::Declaration like, prolog::Place place,
               const std::vector<Term>& head_arguments);

  /// These throw InputError if the rule outgrows the limits.
  void add_goal(Term goal, std::vector<std::pair<std::string, int>> passed = {});
  /// For a predicate that can only be called with distinct variables. The atom has no arguments yet.
  void add_call(bias::NamedMetarule::Atom atom, const std::vector<Term>& arguments);

  [[nodiscard]] const bias::NamedMetarule& rule() const { return rule_; }
  /// By their numbers in the rule.
  [[nodiscard]] const std::vector<Term>& variables() const { return variables_; }

 private:
  Var number_of(Term variable);
  std::vector<Var> distinct(const std::vector<Term>& arguments);

  TaskFiles& task_;
  Known& known_;
  bias::Declaration like_;
  prolog::Place place_;
  bias::NamedMetarule rule_;
  std::vector<Term> variables_;
};

/// Adds those that `neg_bk` and `numerical_pred` ask for.
void add_fork_predicates(TaskFiles& task);

}  // namespace musper
