#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace musper {

/// A rule as what it derives in one step from the positives, which are numbered. An instance of
/// `path(A,B):- edge(A,C),path(C,B).` has a conclusion and one premise.
struct GroundRule {
  [[nodiscard]] size_t instances() const { return conclusions.size(); }
  [[nodiscard]] std::span<const uint32_t> premises_of(size_t instance) const {
    return std::span(premises).subspan(instance * calls, calls);
  }

  int size = 0;
  /// Its recursive calls.
  size_t calls = 0;
  /// By instance, in rising order.
  std::vector<uint32_t> conclusions = {};
  std::vector<uint32_t> premises = {};
};

}  // namespace musper
