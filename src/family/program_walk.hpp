#pragma once

#include <optional>

#include "family/program_choice.hpp"

namespace musper::family {

/// Each rule's calls of the program's own predicates, the literals that bind a variable in some mode, and one
/// that links each other variable of the head, if it has one. Nothing if joins cannot evaluate it.
std::optional<Program> stems_of(const eval::Tester& tester, const Program& program);

/// Looks for tests that make a program's stems complete and consistent. A test is *live* if every positive
/// keeps a proof with it. While a negative has a proof, one of the live tests that fail somewhere in that
/// proof must be added, so the walk branches on those. It evaluates a few examples at first, and then only
/// those on which the tests so far go wrong.
class ProgramWalk : public ProgramChoice {
 public:
  using ProgramChoice::ProgramChoice;

  /// Goes through the programs of up to `first_size` literals, and then on a size at a time, until it has a
  /// solution.
  Result run(int first_size, int last_size);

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

  /// For further tests, and whether a walk with more could have gone on.
  int room_ = 0;
  bool lacked_room_ = false;
  /// How many positives in a row have left all the live tests.
  size_t idle_positives_ = 0;
  Evaluated positives_{problem_.positives};
  Evaluated negatives_{problem_.negatives};
};

}  // namespace musper::family
