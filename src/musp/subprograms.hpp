#pragma once

#include "logic/space.hpp"

namespace musper::musp {

/// The programs with one body literal fewer, variables named as before. No body becomes empty or falls
/// apart. Definitions that nothing calls any more are left out. Of several targets each stays, and its body
/// may become empty, so that one target is not blamed for another.
std::vector<Program> subprograms(const Space& space, const Program& program);

/// Leaves out the inventions that no chain of calls from a target or the first rule reaches.
void drop_uncalled(Program& program, PredicateId last_target);

/// The connected groups of background literals in the program's bodies, each as one headless rule.
std::vector<Program> headless_parts(const Space& space, const Program& program);

}  // namespace musper::musp
