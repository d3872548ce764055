#pragma once

#include "search/answer.hpp"

namespace musper::search {

/// Searches for the problem's best program, and again for as long as there is a reason to:
///
/// - Most cuts hide nothing, and where one does that shows early. So the first search trusts them.
/// - If in every order an error in the background knowledge costs the best program an example, it searches
///   among the rules that raise none. That answer may not be the best that Prolog can run, so unless it is as
///   good as the first its status is `unproved`.
/// - If an observer excludes a program that the search has relied on, it searches what is left.
/// - Under --grow, while errors are left, it raises the bounds in `problem`.
Answer find_answer(eval::Problem& problem, const Run& run, Aim aim = {});

}  // namespace musper::search
