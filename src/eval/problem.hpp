#pragma once

#include "eval/background.hpp"
#include "logic/bitset.hpp"
#include "logic/budget.hpp"
#include "logic/exclusions.hpp"
#include "logic/space.hpp"
#include "musper/result.hpp"
#include "task/hypothesis_space.hpp"

namespace musper::eval {

/// Examples of one sign, smallest first, so that a test that stops early stops cheaply.
class ExampleSet {
 public:
  /// `sign` picks the examples of each of the `targets`.
  ExampleSet(const Background& background, std::span<const Examples> targets,
             std::vector<Example> Examples::*sign, bool recursion);

  void leave_out(const Bitset& gone);
  /// Its examples become these ground tuples of the first target. They have no atoms, so only joins can test
  /// them.
  void replace_by(const TupleSet& tuples);

  [[nodiscard]] size_t size() const { return examples_.size(); }
  [[nodiscard]] const Example& operator[](size_t i) const { return examples_[i].example; }
  [[nodiscard]] const Term* args(size_t i) const { return args_.data() + i * arity_; }
  /// The arguments that hold no variable.
  [[nodiscard]] ArgSet mode(size_t i) const { return examples_[i].mode; }
  /// Counted from the first target.
  [[nodiscard]] uint32_t target(size_t i) const { return examples_[i].target; }
  /// The first example with each value of one argument. Null unless these are the negatives, and `args` is
  /// one of several.
  [[nodiscard]] const std::vector<uint32_t>* representatives(ArgSet args) const {
    const auto arg = static_cast<size_t>(std::countr_zero(args));
    return std::has_single_bit(args) && arg < firsts_.size() ? &firsts_[arg] : nullptr;
  }
  /// How far the demand of a recursive program may grow on this example.
  [[nodiscard]] uint64_t room(size_t i) const { return examples_[i].room; }

 private:
  void index();

  struct Entry {
    Example example;
    uint64_t room = 0;
    ArgSet mode = 0;
    uint32_t target = 0;
  };

  bool are_negative_;
  /// The highest.
  size_t arity_ = 0;
  std::vector<Entry> examples_;
  std::vector<Term> args_;
  /// By argument, the first example with each value.
  std::vector<std::vector<uint32_t>> firsts_;
};

/// Everything about learning one target predicate that stays fixed during the search.
struct Problem {
  /// For `heads` of the bias's heads together, from number `head` on. Throws InputError if the space is
  /// beyond the limits.
  Problem(const TaskFiles& task, const Background& relations, size_t head, const SpaceOverrides& overrides,
          size_t heads = 1);

  /// The part of the space in which joins can make every call, and a recursive call has its first
  /// argument bound unless a direction says otherwise.
  [[nodiscard]] Space plain_space() const;
  /// The same problem, in which pruning takes it that no cut hides an answer; nothing if it has no such cuts.
  /// Its testers watch for one that does, and then a search proves nothing.
  ///
  /// Sound otherwise. A rule with a needless literal could do better than the simpler rule only if some call,
  /// made in another mode, gave other answers. The simpler rule's test rests on calls for those very inputs,
  /// and each has been seen to give the same answers in both modes.
  [[nodiscard]] std::optional<Problem> trusting_cuts() const;
  /// Whether an observer has a say in which rules there are, or the background knowledge through `prune/1`,
  /// `false/0` or `lazy_evaluate`.
  [[nodiscard]] bool has_hooks() const;
  /// Whether each program of the space entails just what follows from it logically, with no constants or
  /// negated inventions. A proof from its rules' literals is then one of any program with only those.
  [[nodiscard]] bool is_logical() const;
  /// Leaves out the examples that the given rules entail alone, since every program does. Throws Cancelled.
  void settle_given(const std::stop_token& stop);

  /// As a table. The target is counted from the first.
  [[nodiscard]] TupleSet positives_of(uint32_t target) const;
  /// Whether a rule in which two variables are made one stays in the space.
  [[nodiscard]] bool allows_merging() const { return space.singletons && !space.has_sums(); }

  const TaskFiles& files;
  const Background& background;
  /// Its background predicates are numbered as the background's relations.
  Space space;
  ExampleSet positives;
  ExampleSet negatives;
  /// The given rules of its first target, and what they add to each program's size, TP and FP.
  const Given& given;
  Score settled;
  /// Positives that are also negatives, which no consistent program covers.
  Bitset contradicted;
  /// By argument of a single target: the positives that differ from each negative in some other argument.
  std::vector<Bitset> separable_without;
  /// Bit i: the outputs of target i are declared.
  uint32_t directed = 0;
  /// The arguments that are ground in every example.
  ArgSet example_mode;
  /// What a search of it may keep.
  Budget memory;
  /// A program that raises an error on a positive example is left out. Otherwise such a call just fails.
  bool rejects_errors = false;
  /// See `trusting_cuts`.
  bool trusts_cuts = false;
  /// An observer's constraints. The tester rejects what they exclude.
  std::vector<ExcludedPattern> exclusions;
  /// If another process can have it too: its task, and the number of its first target there.
  std::shared_ptr<const TaskCopy> copy;
  size_t first_head = 0;
  /// It is that of a TargetAlone.
  bool is_alone = false;

 private:
  void compare_examples();
};

}  // namespace musper::eval
