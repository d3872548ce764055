#pragma once

#include <unordered_set>

#include "anytime/bottom_clause.hpp"

namespace musper::anytime {

/// Tests programs quickly, on a sample of the examples. It tries first the negatives that have refuted
/// others.
class Screen {
 public:
  Screen(eval::Tester& tester, std::mt19937& random, uint64_t& steps);

  void use(eval::Tester& tester) { tester_ = &tester; }

  /// The numbers of the positives in the sample, smallest first.
  [[nodiscard]] const std::vector<size_t>& positives() const { return positives_; }

  /// Whether it entails one of the negatives that have refuted others, or runs out of steps on one.
  bool is_refuted(const Program& program) { return entails_one_of(program, refuters_); }
  bool is_consistent(const Program& program) { return !entails_one_of(program, negatives_.size()); }
  /// The positions of the sample's positives that it entails. Nothing if that is none, or it misses more than
  /// so many, or it is seen to be of no use on the way.
  std::optional<Bitset> cover(const Program& program, size_t most_missed, bool spares_inconsistent);
  /// Just after that. Under resolution, a program that covers little is tried on few negatives.
  bool seems_consistent(const Program& program, const Bitset& covered);
  /// Both together.
  std::optional<Bitset> test(const Program& program, size_t most_missed);
  /// The sample's negatives that it entails; SIZE_MAX if it runs out of steps.
  size_t count_wrong(const Program& program);
  /// It has refuted a program. Returns whether the sample lacked it.
  bool add_negative(size_t negative);
  /// One outside the sample that a program has missed. Earlier results then lack a position.
  void add_positive(size_t positive);
  /// Drops the literals of one rule without which it is not refuted.
  void shorten(Program& program, size_t rule, std::mt19937& random);
  bool entails(const Program& program, const GroundAtom& goal);

 private:
  eval::Truth entails(const eval::ExampleSet& examples, size_t at);
  void load(const Program& program);
  bool entails_one_of(const Program& program, size_t negatives);

  eval::Tester* tester_;
  const eval::Problem& problem_ = tester_->problem();
  uint64_t& steps_;
  std::vector<size_t> positives_;
  /// The first few have refuted a program, the most recent first.
  std::vector<size_t> negatives_;
  size_t refuters_ = 0;
  /// By the hash of a program: whether a negative is known to refute it.
  std::unordered_set<uint64_t> refuted_;
};

}  // namespace musper::anytime
