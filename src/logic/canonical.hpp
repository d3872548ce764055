#pragma once

#include <vector>

#include "logic/program.hpp"

namespace musper {

/// One form for all rules that differ only in body order and in the names of body-only variables,
/// which are numbered without gaps after the head's. Rules with more than seven look-alike variables
/// may get several forms, which costs a cache miss and nothing else.
Rule canonical(const Rule& rule);

/// Canonical rules, sorted, each once.
Program canonical(const Program& program);

}  // namespace musper
