#pragma once

#include "eval/distinct_rows.hpp"
#include "eval/tester.hpp"

namespace musper::eval {

/// Evaluates a whole family of rules with one join. The family of a stem is every rule that adds tests to
/// it: literals over the stem's own variables. Such a rule entails an example just if one of the stem's
/// rows for that example passes all its tests.
class FamilyTable {
 public:
  /// The stem may hold tests already. The table gives up after `most_solutions` in all, if that is set.
  FamilyTable(Tester& tester, const Rule& stem, std::optional<int64_t> most_solutions = {});

  /// By number. Some numbers are padding.
  [[nodiscard]] const std::vector<Literal>& tests() const { return tests_; }
  /// The tests that are no padding and not in the stem.
  [[nodiscard]] const TestSet& open_tests() const { return open_; }
  [[nodiscard]] Rows no_rows() const { return Rows(words_); }
  /// A measure of the work so far that does not depend on what is remembered.
  [[nodiscard]] uint64_t steps() const { return steps_taken_; }

  /// From now on all other tests fail, which spares looking them up, and often most of the solutions.
  void keep_only(const TestSet& tests);
  /// From now on it may leave out the rows that pass none of these tests.
  void require(const TestSet& tests);
  /// From now on rows differ by the values of these variables too, which Rows::solution numbers.
  void carry(VarSet vars);
  /// The value of a carried variable.
  [[nodiscard]] Term value(uint32_t solution, Var variable) const {
    return solutions_[solution][std::popcount(carried_ & first_bits(variable))];
  }
  [[nodiscard]] uint32_t solutions() const { return static_cast<uint32_t>(solutions_.size()); }
  /// It gives up after so many further solutions, if not before.
  void limit(int64_t solutions) { visits_left_ = std::min(visits_left_, solutions); }
  /// The head's variables on which the rows depend.
  [[nodiscard]] VarSet head_in_use() const {
    return carried_ != 0 ? first_bits(arity_) : depths_[0].needed | depths_[0].tested;
  }

  /// Appends an example's distinct rows. False once the table is too large or a call is undecided.
  bool add_rows(const Term* args, size_t example, Rows& rows);
  /// The same, but it also gives up after this many solutions, and then leaves the rows so far in place.
  bool add_rows(const ExampleSet& examples, size_t example, Rows& rows, int64_t most);
  /// Appends the row of one solution.
  bool add_row(const Bindings& solution, size_t example, Rows& rows);

 private:
  /// The tests over one set of variables.
  struct Group {
    TestMemo::Block* block = nullptr;
    Renaming vars{};
    VarSet held = 0;
    size_t first_test = 0;
    /// Of the block's literals.
    uint64_t wanted = UINT64_MAX;
  };
  /// What happens after some number of steps.
  struct Depth {
    /// Those whose variables have just been bound, and all of their variables.
    std::vector<Group> groups;
    VarSet tested = 0;
    /// A solution goes on only if it passes a test of each of these sets.
    std::vector<TestSet> required;
    /// The variables so far that a later step or test needs.
    VarSet needed = 0;
    /// Set if that leaves out a further one. Then solutions so far that agree on the rest go on only once.
    std::optional<TupleSet> seen;
  };

  void add_groups(VarSet vars, const VarTypes& types, std::vector<Group>& groups);
  void bind(int v, Term value) {
    bindings_[v] = value;
    numbers_[v] = numberings_[v]->of(value);
  }
  /// After how many steps these are bound.
  [[nodiscard]] size_t depth_of(VarSet vars) const;
  void find_needs();
  bool answer_tests(size_t depth);
  [[nodiscard]] bool meets_requirements(size_t depth) const;
  bool is_new(size_t depth);
  bool extend(size_t depth);
  bool finish_in_bulk(Var last, std::span<const Term> values);
  std::optional<uint64_t> look_up(const Group& group, Var last, Term value);
  bool keep_solution();
  bool keep_rows(const uint64_t* rows, size_t count);

  Tester& tester_;
  Steps steps_;
  std::vector<Depth> depths_;
  std::vector<Literal> tests_;
  TestSet open_;
  size_t words_ = 0;
  int arity_;
  int64_t visits_left_;
  int64_t words_left_;
  uint64_t steps_taken_ = 0;

  Bindings bindings_{};
  /// By variable: the numbering of its type, and the number of its value.
  std::array<TestMemo::Numbering*, limits::variables> numberings_{};
  std::array<uint32_t, limits::variables> numbers_{};
  /// For each depth, the tests passed so far.
  std::vector<uint64_t> passed_;
  DistinctRows distinct_;
  VarSet carried_ = 0;
  TupleSet solutions_;
  /// While values are carried: the rows that are being added to, and those of the example so far.
  Rows* rows_ = nullptr;
  uint32_t example_ = 0;
  TupleSet seen_rows_;
  /// Scratch space.
  std::vector<uint32_t> key_;
  std::vector<uint32_t> bulk_numbers_;
  std::vector<uint64_t> bulk_rows_;
};

}  // namespace musper::eval
