#pragma once

#include <unordered_map>

#include "check/witness.hpp"

namespace musper::proof {

/// Decides which witnesses a proof can afford. One for a single rule is a column of the combine stage, and no
/// choice of columns may beat the claimed program.
///
/// Few positives are counted, since a part of a rule then soon entails too few of them. A column may stand
/// for more than any real rule entails, and so be in the way of a real rule that turns up later.
/// `make_room_for` then counts more positives, or takes such witnesses back.
class Ledger {
 public:
  Ledger(check::Theory& theory, const Program& claimed);

  bool affords(const check::Witness& witness);
  /// For the shape at this position.
  void add(size_t position, check::Witness witness);
  /// For a real rule that it does not afford. Gives the position of the first shape that has lost a witness,
  /// or SIZE_MAX. Throws Rejected if the rule is in a better program.
  size_t make_room_for(const check::Witness& rule);

  /// By the position of their shape.
  [[nodiscard]] const std::multimap<size_t, check::Witness>& witnesses() const { return witnesses_; }
  [[nodiscard]] const std::vector<size_t>& counted() const { return counted_; }

 private:
  void count(size_t positive);
  void note_real(const check::Witness& rule);
  void count_enough();
  [[nodiscard]] check::Column counted_part(const check::Column& whole) const;

  check::Theory& theory_;
  /// Sorted.
  std::vector<size_t> counted_;
  std::vector<size_t> all_;
  /// Of the rules that any proof has to account for, over all the positives.
  std::vector<check::Column> real_;
  std::optional<check::Cover> cover_;
  /// The greatest size at which these positives are known to be too many.
  std::unordered_map<Bitset, int, Bitset::Hash> too_dear_;
  std::multimap<size_t, check::Witness> witnesses_;
};

}  // namespace musper::proof
