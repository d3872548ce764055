#pragma once

#include "combine/objective.hpp"
#include "family/program_choice.hpp"

namespace musper::family {

/// Looks for the tests with which a program's stems cost least under noise, by branch and bound on the proofs
/// of all the examples. Further tests never win back a positive. And a negative stays until a test is added
/// that fails somewhere in one given proof of it, which bounds how many a few tests can keep out.
class NoisyProgramWalk : public ProgramChoice {
 public:
  /// A solution is a program of the space that costs at most `most_cost`.
  NoisyProgramWalk(eval::Tester& tester, Program stems, uint64_t most_steps, combine::Objective objective,
                   int64_t most_cost)
      : ProgramChoice(tester, std::move(stems), most_steps), objective_(objective), most_cost_(most_cost) {}

  /// Gives the cheapest solution that it meets. It has exhausted the family only if there is none at any
  /// size.
  Result run();

 private:
  using Graphs = std::vector<const eval::ProofGraph*>;

  /// What each live test would do to the program in hand.
  struct Node {
    /// The examples that the program entails.
    Graphs positives;
    Graphs negatives;
    eval::TestSet live;
    /// By test: how many of each it takes away, and how many of the negatives' given proofs it breaks.
    std::vector<int> lost = std::vector<int>(live.size());
    std::vector<int> kept_out = lost;
    std::vector<int> broken = lost;
    /// By negative: the tests that pass all through its given proof.
    std::vector<eval::TestSet> passed = {};
  };

  /// Of the program with so many further tests, if it then entails so many examples.
  [[nodiscard]] int64_t cost(int tests, size_t tp, size_t fp) const;
  void weigh_positives(Node& node, const Graphs& positives);
  void weigh_negatives(Node& node, const Graphs& negatives);
  [[nodiscard]] bool may_lead_to_solution(const Node& node) const;
  /// False if it has run out of steps.
  bool visit(const Graphs& positives, const Graphs& negatives, eval::TestSet live);

  combine::Objective objective_;
  /// It falls with each solution.
  int64_t most_cost_;
  std::optional<Program> cheapest_;
};

}  // namespace musper::family
