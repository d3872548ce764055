#pragma once

#include "learn/job.hpp"

namespace musper::learning {

/// What the background knowledge alone teaches before the search.
///
/// Keys. If `size(A,B)` gives each A one B, then in `size(A,B),size(A,C)` B and C are equal, and the rule
/// that calls them both B does the same with fewer variables and no more literals. That rule is in the space
/// unless the two are both in the head or share a literal, or the merge leaves a forbidden singleton.
///
/// The same goes for `eq(B,C)` where the background knowledge says just `eq(X,X)`.
///
/// Refuted pairs. No rule with `odd(A),even(A)` ever fires. These are looked for only when MUSP search,
/// which finds them as they are needed, is off.
std::vector<Lesson> background_lessons(musp::Checker& checker, const LearnOptions& options);

}  // namespace musper::learning
