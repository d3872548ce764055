#pragma once

#include "eval/background.hpp"

namespace musper::eval {

/// Decides what each call mode of each procedural relation is good for.
///
/// Mode analysis proves most modes logical. A mode that it cannot prove is still taken as exact if the
/// user's direction promises it, or if only `nonvar` guards stood in the way, and if calls on sample
/// values find no answer that differs from the ground calls'. With
///
///     element([X|_],X) :- !.    element([_|T],X) :- element(T,X).    direction(element,(in,out)).
///
/// they find one: `element([1,2],X)` gives only 1, yet `element([1,2],2)` holds. That mode is inexact.
///
/// Throws InputError if a sample call needs CLP(FD) beyond what is supported.
void classify_call_modes(Background& background, const TaskFiles& task, const std::stop_token& stop);

}  // namespace musper::eval
