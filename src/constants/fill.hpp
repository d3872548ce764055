// Puts values into skeletons one at a time. It is for recursive and inventing programs, and for the rules
// that no family's table holds.
#pragma once

#include "prune/context.hpp"

namespace musper::constants {

/// Settles the programs that a hypothesis from the generator stands for.
void fill_program(const prune::Context& context, const Program& hypothesis, prune::Findings& findings);

/// Settles the rules of the job's size that have this skeleton, with its literals repeated where they can be.
void fill_rule(const prune::Context& context, Rule skeleton, prune::Findings& findings);
/// Whether one of its literals may stand again with other constants.
bool can_repeat(const Space& space, const Rule& skeleton);

}  // namespace musper::constants
