#pragma once

#include "prune/context.hpp"

namespace musper::prune {

/// Whether the proofs from some rules show what any program with further tests entails.
bool has_proof_graphs(const Context& context);
/// Whether what follows is sound.
bool learns_from_derivations(const Context& context);

/// For a program that entails these negatives: rules out the programs that would derive the first of them in
/// the same way. Loads the thread's tester.
void constrain_by_derivation(const Context& context, const Program& inconsistent, const Bitset& negatives,
                             Constraints& out);

}  // namespace musper::prune
