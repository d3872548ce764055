#pragma once

#include "logic/space.hpp"

namespace musper::musp {

/// The programs with one body literal fewer, variables named as before. No body becomes empty or falls
/// apart. Definitions that nothing calls any more are left out.
std::vector<Program> subprograms(const Program& program);

/// The connected groups of background literals in the program's bodies, each as one headless rule.
std::vector<Program> headless_parts(const Space& space, const Program& program);

}  // namespace musper::musp
