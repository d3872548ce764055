#pragma once

#include <deque>
#include <optional>

#include "eval/family_table.hpp"

namespace musper::eval {

/// The tests that can be added to a program's rules, in one numbering. Test 0 is none, and always passes.
class ProgramTests {
 public:
  /// Whether each rule binds all its variables by exact calls, as the constructor needs.
  static bool exist_for(const Tester& tester, const Program& stems);

  ProgramTests(Tester& tester, const Program& stems);

  [[nodiscard]] size_t words() const { return first_words_.back(); }
  /// Those that are not in their rule yet.
  [[nodiscard]] TestSet open() const;
  [[nodiscard]] size_t rule_of(size_t test) const;
  [[nodiscard]] Literal literal_of(size_t test) const;
  /// From now on all other tests may fail.
  void keep_only(const TestSet& tests);
  /// Clears the bits of the rule's tests that its solution fails. False if a call is undecided.
  bool apply(size_t rule, const Bindings& solution, uint64_t* passed);

 private:
  std::deque<FamilyTable> tables_;
  std::vector<Rows> rows_;
  /// By rule, and then the end.
  std::vector<size_t> first_words_{1};
};

/// All the proofs of one example from a program's stems: each ground instance of a rule that is in one, with
/// the tests that it passes. The program with some tests added entails the example just if the instances that
/// pass those still make a proof. So one evaluation serves all ways to add tests.
class ProofGraph {
 public:
  /// Of the tester's program. Nothing if that exhausts its budget, or takes more than `most` instances.
  static std::optional<ProofGraph> of_all(Tester& tester, ProgramTests& tests, const ExampleSet& examples,
                                          size_t i, size_t most);
  /// With the first proof alone. Nothing if a short search finds none.
  static std::optional<ProofGraph> of_first(Tester& tester, ProgramTests& tests, const ExampleSet& examples,
                                            size_t i);

  /// Shows each instance of all the proofs, with its rule's number. False if the budget is exhausted, or a
  /// term is too large.
  static bool for_each_instance(Tester& tester, const ExampleSet& examples, size_t i,
                                const std::function<void(size_t, const Bindings&)>& visit);

  /// The tests that leave a proof, if one of them is added to the `chosen`. Empty if those leave none.
  [[nodiscard]] TestSet survived(std::span<const size_t> chosen) const { return propagate(chosen, true); }
  /// The tests that pass all through one such proof, so that they leave it even together.
  [[nodiscard]] TestSet passed_by_a_proof(std::span<const size_t> chosen) const {
    return propagate(chosen, false);
  }
  [[nodiscard]] size_t size() const { return instances_.size(); }
  [[nodiscard]] size_t bytes() const {
    return sizeof(*this) + sizeof(Instance) * instances_.capacity() + 4 * calls_.capacity() +
           8 * passed_.capacity();
  }
  /// Whether the rule with this number has an instance.
  [[nodiscard]] bool uses(size_t rule) const { return (used_rules_ >> rule & 1U) != 0; }

 private:
  struct Instance {
    uint32_t head = 0;
    /// Its calls' places in `calls_`.
    uint32_t first_call = 0;
    uint32_t end_of_calls = 0;
  };
  class Builder;

  [[nodiscard]] TestSet propagate(std::span<const size_t> chosen, bool by_any_proof) const;

  /// Atoms go by number, and the example is the first.
  size_t atoms_ = 1;
  /// Unless there is a cycle, each comes after those of its calls.
  std::vector<Instance> instances_;
  bool has_cycle_ = false;
  uint64_t used_rules_ = 0;
  std::vector<uint32_t> calls_;
  /// The words of a TestSet for each instance.
  std::vector<uint64_t> passed_;
  size_t words_ = 0;
};

}  // namespace musper::eval
