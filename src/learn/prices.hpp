#pragma once

#include <optional>
#include <stop_token>

#include "learn/candidate.hpp"

namespace musper::learning {

/// A short cut to proving a union of rules optimal, as column generation takes it.
///
/// Say four known rules of size 4 each cover a quarter of the positives, and no cover is smaller than their
/// 16. Price each quarter at 4. A cover of size 15 must hold a bargain: a rule whose positives are worth at
/// least 16/15 of its size. So if no rule is a bargain, 16 is optimal, and a search for bargains can give up
/// on far more than a search for any useful rule.
///
/// In general, with the Lagrangian bound L of the known rules, a cover costs at least L plus, for each new
/// rule, its size less its worth. For a cover of size at most S < L, some new rule is worth L/S of its size.
class Prices {
 public:
  /// Nothing if no prices are found whose bound rules out a cover by known rules that is smaller than `best`.
  static std::optional<Prices> find(const std::vector<Candidate>& rules, int best,
                                    const std::stop_token& stop);

  [[nodiscard]] bool bargain(const Bitset& positives, int size) const;
  /// The positives that have a price.
  [[nodiscard]] Bitset priced(size_t positives) const;

 private:
  /// Scaled so that a bargain is worth at least its size.
  std::vector<std::pair<size_t, double>> prices_;
};

}  // namespace musper::learning
