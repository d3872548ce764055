// Constants that no join can find, since only resolution can make the calls that give them.
#pragma once

#include <functional>

#include "eval/tester.hpp"

namespace musper::constants {

using NoteValues = std::function<void(std::span<const Term>)>;

/// Aleph's `lazy_evaluate`. In `f(A):- weight(A,B),over(B,_).` the constant is what `over([Pos,Neg],X)`
/// gives, where the lists hold B's values on all positives and all negatives. Any of the rule's other
/// literals may have come first, so each set of them that binds B is tried. False if a call was cut off.
bool for_each_lazy_value(eval::Tester& tester, const Rule& rule, size_t literal, const NoteValues& note);

/// The values that some variables of one rule take in the proofs of an example, which may hold variables
/// itself. False if it could not see them all.
bool for_each_proved_value(eval::Tester& tester, const Program& program, size_t rule, VarSet variables,
                           Term example, const NoteValues& note);

}  // namespace musper::constants
