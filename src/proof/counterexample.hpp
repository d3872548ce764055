#pragma once

#include "check/witness.hpp"

namespace musper::proof {

/// Finds the derivations of negative examples that rule out the most.
class Counterexamples {
 public:
  explicit Counterexamples(check::Theory& theory);

  /// Nothing if the hypothesis is seen to entail no negative. Throws Cancelled.
  std::optional<std::vector<check::Step>> against(const Program& hypothesis,
                                                  const encode::ShapeEncoding& encoding);

 private:
  void fill(check::Step& step, const encode::SlotEncoding& slot);

  check::Theory& theory_;
  /// Positions among the negatives, those that were of use lately first.
  std::vector<size_t> order_;
};

}  // namespace musper::proof
