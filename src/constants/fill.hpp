#pragma once

#include "family/family.hpp"

namespace musper::constants {

/// Takes a hypothesis from a generator of skeletons. A program is filled at once. A single rule is handed on
/// as the stem of a family, so that rounds settle many in parallel.
void open(const prune::Context& context, const Program& hypothesis, family::Findings& findings);

/// Settles the rules of the job's size that have the family's stem as their skeleton. A literal with an
/// opening may stand several times with different constants, as in `has(A,wings),has(A,beak)`. A stem with
/// such a literal is handed back for the next size.
void settle(const prune::Context& context, family::Family family, family::Findings& findings);

}  // namespace musper::constants
