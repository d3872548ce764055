#pragma once

#include "family/family.hpp"

namespace musper::search {

/// Work that runs in parallel, and reads only what was known at its start. It is plain data, and so are the
/// findings: one for each turn, and then one for each settlement.
struct Round {
  /// A loop's solver stays where it was made, so a turn only names the loop.
  struct Turn {
    prune::Job job;
    size_t loop = 0;
    /// How many to examine, and the bytes of clauses that the loop may hold.
    size_t hypotheses = 0;
    size_t share = 0;
  };
  struct Settlement {
    prune::Job job;
    family::Family family;
  };

  std::vector<Turn> turns;
  std::vector<Settlement> settlements;
};

}  // namespace musper::search
