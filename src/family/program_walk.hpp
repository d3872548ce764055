#pragma once

#include <optional>

#include "eval/proof_graph.hpp"

namespace musper::family {

/// Each rule's calls of the program's own predicates, the literals that bind a variable in some mode, and one
/// that links each other variable of the head, if it has one. Nothing if joins cannot evaluate it.
std::optional<Program> stems_of(const eval::Tester& tester, const Program& program);

/// Looks for tests that make a program's stems complete and consistent. A test is *live* if every positive
/// keeps a proof with it. While a negative has a proof, one of the live tests that fail somewhere in that
/// proof must be added, so the walk branches on those. It evaluates a few examples at first, and then only
/// those on which the tests so far go wrong.
class ProgramWalk {
 public:
  struct Result {
    /// No program of up to so many literals is complete and consistent.
    int exhausted_size = 0;
    /// One of the next size that is: the stems, each with its tests at the end.
    std::optional<Program> solution;
  };
  static constexpr int any_size = INT32_MAX;

  /// Whether the constructor can take these stems.
  static bool suits(eval::Tester& tester, const Program& stems);
  /// It gives up after about so many steps.
  ProgramWalk(eval::Tester& tester, Program stems, uint64_t most_steps);

  /// Goes through the programs of up to `first_size` literals, and then on a size at a time.
  Result run(int first_size, int last_size);
  [[nodiscard]] uint64_t steps() const { return steps_ + tester_.steps() - testers_steps_; }

 private:
  enum class Outcome : uint8_t { exhausted, solved, undecided };
  /// The tests of which one must be added next; unknown until a negative is seen to have a proof.
  using Branches = std::optional<eval::TestSet>;

  /// The examples of one sign that have been evaluated.
  struct Evaluated {
    explicit Evaluated(const eval::ExampleSet& all) : examples(all), done(all.size()) {}
    [[nodiscard]] size_t first_other() const;

    const eval::ExampleSet& examples;
    Bitset done;
    std::vector<eval::ProofGraph> graphs;
  };
  /// What to evaluate next. Nothing if it has no sign.
  struct Next {
    Evaluated* sign = nullptr;
    size_t example = 0;
    bool undecided = false;
  };

  Outcome visit(eval::TestSet live);
  Outcome branch(const eval::TestSet& branches, eval::TestSet live);
  Next choose_next(const Branches& branches);
  Next find_error(Evaluated& sign, eval::Truth wrong);
  bool evaluate(Evaluated& sign, size_t example);
  void narrow(eval::TestSet& live, const eval::ProofGraph& positive);
  void narrow(Branches& branches, const eval::TestSet& live, const eval::ProofGraph& negative);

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
  /// For further tests, and whether a walk with more could have gone on.
  int room_ = 0;
  bool lacked_room_ = false;
  /// How many positives in a row have left all the live tests.
  size_t idle_positives_ = 0;
  Evaluated positives_{problem_.positives};
  Evaluated negatives_{problem_.negatives};
};

}  // namespace musper::family
