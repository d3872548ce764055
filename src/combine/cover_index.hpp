#pragma once

#include "combine/superset_index.hpp"

namespace musper::combine {

/// The sizes and positives of a large pool's members at one time, for threads to read while the pool goes on.
struct CoverIndex {
  /// Whether a member of at most `size` is found that covers these positives.
  [[nodiscard]] bool covers(const Bitset& wanted, int size) const {
    return supersets.any_superset(
        wanted, [&](size_t number) { return sizes[number] <= size && wanted.subset_of(positives[number]); });
  }

  SupersetIndex supersets;
  std::vector<int> sizes;
  std::vector<Bitset> positives;
};

}  // namespace musper::combine
