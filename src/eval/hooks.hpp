#pragma once

#include "eval/oracle.hpp"
#include "eval/problem.hpp"

namespace musper::eval {

/// Whether no observer has excluded the program, and the background knowledge lets each rule be in the space,
/// through Aleph's `prune/1` and `false/0`. They may read the rule and its counts as `hypothesis(Head, Body,
/// [TP,FP,Size])`.
///
/// A pruned clause takes its extensions with it. So a rule passes if its literals can be added one by one,
/// each with its inputs bound, without any step being pruned. Throws InputError if a hook raises an error or
/// does not end.
bool passes_hooks(const Problem& problem, Oracle& oracle, const Program& program, int tp, int fp);

}  // namespace musper::eval
