#pragma once

#include "musper/options.hpp"
#include "musper/task.hpp"

namespace reference {

/// Under `mpirun musper_tests --on-ranks`, the other ranks. The comparisons with exhaustive search then run
/// on all.
musper::search::Cluster* cluster();

/// A task that is loaded with these can go to them.
inline musper::TaskOptions for_all_ranks() {
  musper::TaskOptions options;
  options.keeps_copy = cluster() != nullptr;
  return options;
}

}  // namespace reference
