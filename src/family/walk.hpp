#pragma once

#include <deque>

#include "eval/family_table.hpp"
#include "family/family.hpp"

namespace musper::family {

/// A depth-first search through a family. Its table has a row for each solution of the stem on each example,
/// with a bit for each test that the solution passes. Adding a test to the rule keeps the rows with that bit.
/// This is what the three kinds of walk share.
class Walk {
 public:
  Walk(const Context& context, const KnownStems::View& known, Family& family, Findings& findings);
  Walk(const Walk&) = delete;
  ~Walk();

  /// Whether some rule was left out only for being longer than the job's.
  [[nodiscard]] bool unfinished() const { return unfinished_; }
  /// Whether it has given as many candidates as a round can hold for it.
  [[nodiscard]] bool is_full() const;
  /// The tests that may be added to the stem.
  [[nodiscard]] Body open_tests() const;

 protected:
  using TestSet = eval::TestSet;

  /// Scratch space for one depth.
  struct Node {
    eval::Rows positives;
    eval::Rows negatives;
    eval::CoverageByTest positives_by_test;
    eval::CoverageByTest negatives_by_test;
  };

  /// How many more tests the rule can take.
  [[nodiscard]] int room() const { return context_.job.size - rule_.size(); }
  Node& node(size_t depth);
  /// The rows of the chosen examples; nothing if the table cannot hold them.
  std::optional<eval::Rows> rows_of(const eval::ExampleSet& examples, const Bitset& chosen);

  /// Once the root has its positive rows: takes the tests that are of no use out of `open_`, for good.
  void narrow();
  /// After any change to the root's twins or to `unseen_`.
  void weigh();

  /// False, and nothing is added, if the test gives a variable a second type, or the rule too many constants
  /// or recursive calls.
  bool push(size_t test);
  void pop(size_t test);
  /// Once all rules that add this test are settled, so are their renamings: after `red(B)`, the stem
  /// `piece(A,B),piece(A,C)` needs no `red(C)`. This takes those tests out of `allowed`.
  void drop_mirror_images(size_t test, TestSet& allowed) const;
  /// Nothing if the rule is in the hypothesis space. Otherwise every extension that is has one of these
  /// tests.
  [[nodiscard]] std::optional<TestSet> repairs() const;
  /// Whether the rule is sure to be within the bounds on its errors, given its rows and the negatives that it
  /// entails.
  [[nodiscard]] bool has_tolerable_errors(const eval::Rows& positives, const Bitset& negatives) const;
  /// For a rule in the space: whether a test that excludes nothing is of no use to any extension. It could be
  /// what brings a head variable into the body, shortens a chain of layers, or allows a sum or a constant.
  [[nodiscard]] bool needs_no_helpers() const;
  /// Takes the tests with which the rule would fail out of `tests`, and out of `allowed`.
  void drop_failing(Node& at, TestSet& tests, TestSet& allowed);
  /// For each of the family's needs that the rule has not met, the tests that would meet it.
  template <class Visit>
  void for_each_unmet_need(Visit visit) const {
    for (const Need& need : needs_) {
      if (need.tests.count_common(chosen_) == 0 &&
          (need.constants == 0 || (need.constants & rule_.constant_vars()) == 0))
        visit(need.tests);
    }
  }

  Context context_;
  Family& family_;
  Findings& findings_;
  eval::Tester& tester_;
  eval::FamilyTable table_;
  Rule rule_;
  TestSet open_;
  TestSet chosen_;
  /// The positives whose rows are not in the table. They count as covered.
  Bitset unseen_;
  bool unfinished_ = false;
  /// Its stem can be part of a longer one.
  bool can_grow_ = std::popcount(family_.stem.vars()) < context_.problem.space.max_vars;

 private:
  /// One of these tests, or a constant for one of these variables.
  struct Need {
    TestSet tests;
    VarSet constants = 0;
  };

  [[nodiscard]] TestSet touching(VarSet vars) const;
  void find_open_tests();
  void drop_uncallable();
  void drop_shared();
  void find_mirrors();

  const KnownStems::View& known_;
  bool is_first_ = !family_.open;
  /// Some test was left out for the limit on layers.
  bool too_deep_ = false;
  /// For each automorphism of the stem, the test that each test becomes.
  std::vector<std::vector<uint32_t>> mirrors_;
  uint64_t join_steps_before_ = tester_.join().steps();
  std::vector<Need> needs_;
  /// Some test is a sum, which needs a threshold, or lets a variable be a constant that the stem does not.
  bool has_helpers_ = false;
  /// Some variable of the stem has no type yet.
  bool loosely_typed_ = false;
  std::deque<Node> nodes_;
  Bitset entailed_;
  /// Under a dual bound: the weights of the root's rows, and what they must add up to.
  std::vector<uint32_t> weights_;
  uint32_t least_weight_ = 0;
  bool weights_decide_ = false;
};

}  // namespace musper::family
