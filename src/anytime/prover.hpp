#pragma once

#include "anytime/derivation.hpp"
#include "anytime/screen.hpp"

namespace musper::anytime {

/// A program under construction.
struct Sketch {
  Program program;
  Signatures signatures;
};

/// Extends a program until it proves one goal, as Metagol does, but with one random choice where Metagol
/// tries all. A goal that the program does not entail is reduced by one of its rules, or else gets a new
/// rule.
class Prover {
 public:
  Prover(eval::Tester& tester, Screen& screen, std::mt19937& random, uint64_t& steps);

  /// With no rules.
  [[nodiscard]] Sketch blank() const { return {{}, targets_}; }
  /// Gives the positive example at least one new rule. False if it fails. Throws Cancelled.
  bool extend(Sketch& sketch, size_t positive);
  /// The positive gets a bottom clause of so many calls, until the next call of this. False if it needs no
  /// more.
  bool look_deeper(size_t positive, uint64_t calls);
  /// Roughly.
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  [[nodiscard]] GroundAtom atom_of(const eval::ExampleSet& examples, size_t at) const;
  const BottomClause& bottom_of(const GroundAtom& goal, const Signature& signature);
  bool reduce(const Sketch& sketch, const GroundAtom& goal, std::vector<GroundAtom>& goals);
  bool add_rule(Sketch& sketch, const GroundAtom& goal, std::vector<GroundAtom>& goals);

  eval::Tester& tester_;
  const eval::Problem& problem_ = tester_.problem();
  const Space& space_ = problem_.space;
  Screen& screen_;
  std::mt19937& random_;
  uint64_t& steps_;
  Signatures targets_;
  KnownAtoms known_;
  std::set<GroundAtom> positives_;
  std::set<GroundAtom> refuted_;
  std::map<std::tuple<GroundAtom, std::vector<TypeId>, std::optional<ArgSet>>, BottomClause> bottoms_;
  std::optional<std::pair<GroundAtom, BottomClause>> deep_;
  size_t bytes_ = 0;
};

/// Moves some of the rule's literals into a new invention, so that both are within the bounds. False if it
/// finds no way.
bool split_rule(const Space& space, Sketch& sketch, size_t rule, std::mt19937& random);

}  // namespace musper::anytime
