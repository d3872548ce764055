// Body literals that are not a plain call with distinct variables: `\+ red(A)`, `A >= 3`, `bond(A,B,B)`. Each
// kind becomes a background predicate of its own, defined by one clause and spelled as the goal that it
// stands for. So the encoder, the evaluator and the pruning rules see only positive literals.
#pragma once

#include "task/files.hpp"

namespace musper {

/// Variable v becomes `numbers[v]`.
Term with_variables_renumbered(TermStore& terms, Term term, const std::vector<uint32_t>& numbers);

/// Makes `goal`, whose variables are numbered as the arguments, a body predicate. The declaration needs no
/// name.
void add_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal);

/// The same where the opening's places always hold constants. It declares the full predicate, and then the
/// one without those places that the generator sees.
void add_open_body_goal(TaskFiles& task, bias::Declaration declaration, Term goal, const Opening& opening);

/// Adds those that `neg_bk` and `numerical_pred` ask for.
void add_fork_predicates(TaskFiles& task);

}  // namespace musper
