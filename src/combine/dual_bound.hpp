#pragma once

#include <optional>
#include <stop_token>

#include "combine/candidate.hpp"

namespace musper::combine {

/// A short cut to proving a union of rules optimal, as column generation takes it.
///
/// Say four known rules of size 4 each cover a quarter of the positives, and no cover is smaller than their
/// 16. Give each quarter the dual value 4. A cover of size 15 must then hold a rule that violates this bound:
/// one whose positives are worth at least 16/15 of its size. So if no rule does, 16 is optimal, and a search
/// for such rules can give up on far more than a search for any useful rule.
///
/// In general, with the Lagrangian bound L of the known rules, a cover costs at least L plus, for each new
/// rule, its size less its worth. For a cover of size at most S < L, some new rule is worth L/S of its size.
class DualBound {
 public:
  /// Nothing if no dual values are found whose bound rules out a cover by known rules that is smaller than
  /// `best`.
  static std::optional<DualBound> find(const std::vector<Candidate>& rules, int best,
                                       const std::stop_token& stop);

  /// How much more a rule of this size must be worth than these positives are, to violate the bound.
  [[nodiscard]] uint32_t shortfall(const Bitset& positives, int size) const;
  [[nodiscard]] bool is_violated_by(const Bitset& positives, int size) const {
    return shortfall(positives, size) == 0;
  }
  /// The positives that have a dual value.
  [[nodiscard]] const Bitset& support() const { return support_; }
  /// By positive example.
  [[nodiscard]] const std::vector<uint32_t>& values() const { return values_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(support_, values_, unit_);
  }

 private:
  Bitset support_;
  std::vector<uint32_t> values_;
  /// A violating rule is worth at least this for each of its literals.
  uint32_t unit_ = 1;
};

}  // namespace musper::combine
