#pragma once

#include "eval/background.hpp"

namespace musper::eval {

/// Decides what each call mode of each procedural relation is good for. Only the code decides that a mode
/// is exact or of no use. With
///
///     element([X|_],X) :- !.    element([_|T],X) :- element(T,X).    direction(element,(in,out)).
///
/// `element([1,2],X)` gives only 1, yet `element([1,2],2)` holds. Mode analysis sees that the cut can
/// depend on X at any depth, so that mode is inexact and its failures prune nothing.
///
/// Calls on sample values do two things that are safe whatever the sample: they estimate how many answers a
/// call has, for the order of joins, and they keep joins away from a mode that is seen not to end.
///
/// Throws Unsupported if a sample call in a declared mode has to wait for a value.
void classify_call_modes(Background& background, const TaskFiles& task, const std::stop_token& stop);

}  // namespace musper::eval
