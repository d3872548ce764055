#pragma once

#include <optional>

#include "eval/proof_graph.hpp"

namespace musper::family {

/// A program's stems, and the tests that have been chosen for them so far. This is what the two walks through
/// a family of programs share.
class ProgramChoice {
 public:
  /// A walk has exhausted its family up to this size if it has at all sizes.
  static constexpr int any_size = INT32_MAX;

  struct Result {
    /// No program of up to so many literals is a solution.
    int exhausted_size = 0;
    /// The stems, each with its tests at the end.
    std::optional<Program> solution;
  };

  /// Whether the constructor can take these stems.
  static bool suits(eval::Tester& tester, const Program& stems);
  /// The walk gives up after about so many steps.
  ProgramChoice(eval::Tester& tester, Program stems, uint64_t most_steps);

  [[nodiscard]] uint64_t steps() const { return steps_ + tester_.steps() - testers_steps_; }

 protected:
  [[nodiscard]] bool is_out_of_steps() const { return steps() >= most_steps_; }
  /// Those from the stems. Nothing if they are too many.
  std::optional<eval::ProofGraph> proofs_of(const eval::ExampleSet& examples, size_t example);
  /// Counts the steps of one pass over a graph.
  void charge(const eval::ProofGraph& graph) { steps_ += 10 + graph.size() * tests_.words(); }
  /// False, and nothing is added, if its rule is full.
  bool push(size_t test);
  void pop();

  eval::Tester& tester_;
  const eval::Problem& problem_ = tester_.problem();
  uint64_t testers_steps_ = tester_.steps();
  uint64_t steps_ = 0;
  uint64_t most_steps_;
  eval::ProgramTests tests_;
  Program stems_;
  /// The stems with the chosen tests.
  Program program_ = stems_;
  std::vector<size_t> chosen_;
};

}  // namespace musper::family
