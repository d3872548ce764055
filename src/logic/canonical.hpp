#pragma once

#include <vector>

#include "logic/program.hpp"

namespace musper {

/// One form for all rules that differ only in body order and in the names of body-only variables,
/// which are numbered without gaps after the head's. Rules with more than seven look-alike variables
/// may get several forms, which costs a cache miss and nothing else.
Rule canonical(const Rule& rule);

/// The renaming that gives that form.
Renaming canonical_renaming(const Rule& rule);
/// Renamings other than the identity that leave the rule as it is, such as swapping B and C in
/// `f(A):- piece(A,B),piece(A,C).` At most `most` of them.
std::vector<Renaming> automorphisms(const Rule& rule, size_t most);

/// Canonical rules, sorted, each once.
Program canonical(const Program& program);

}  // namespace musper
