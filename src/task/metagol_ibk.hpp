#pragma once

#include <map>

#include "task/metagol_file.hpp"

namespace musper {

/// A predicate of Metagol's interpreted background knowledge.
struct Interpreted {
  prolog::Place place;
  /// By argument, the arity with which it calls the predicate that is named there. For `map(A,B,F)` it is {2:
  /// 2}.
  std::map<uint32_t, uint32_t> calls;
};

/// Makes ordinary clauses of those for `ibk/2`. Gives their predicates, and those that `interpreted/1` lists.
/// Throws InputError.
std::map<prolog::Key, Interpreted> read_interpreted(const MetagolFile& file);

}  // namespace musper
