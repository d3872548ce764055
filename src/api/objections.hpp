#pragma once

#include <string>

#include "eval/problem.hpp"
#include "logic/membership.hpp"

// What the bias keeps out of the space, in its own words.
namespace musper {

/// Such as "its body has 3 literals, and max_body is 2".
std::string describe(const Space& space, const Program& program, const Objection& objection);

/// For each body_pred that no rule can hold, why not.
std::vector<std::string> unusable_predicates(const eval::Problem& problem);

}  // namespace musper
