#pragma once

#include <unordered_set>

#include "anytime/function_plan.hpp"
#include "anytime/prover.hpp"

namespace musper::anytime {

/// Goes through the functions that take an input apart by recursion, the smallest first. They are few beside
/// all programs, and quick to run. No proof rests on it.
///
/// One may call a recursive invention, as reversing calls appending. Half of such a program covers nothing,
/// so it cannot be grown. It is put together in two layers: the inventions are made first, one for each
/// distinct table on some sample inputs, and then each target is tried with each of them.
class FunctionSearch {
 public:
  /// Gets a program that gives each positive's output, which need not be in the space nor consistent. Returns
  /// whether it is both.
  using Offer = std::function<bool(Sketch)>;

  static bool suits(const eval::Problem& problem);

  FunctionSearch(const eval::Problem& problem, std::stop_token stop, uint64_t& steps);

  /// Whether programs of fewer literals than that may be left.
  [[nodiscard]] bool has_smaller_than(int size) const;
  /// Takes about so many steps, or ends when an offer is taken. Returns whether one was. Throws Cancelled.
  bool run(uint64_t steps, const Offer& offer);

 private:
  /// Each choice of a rule from each list.
  struct Product {
    [[nodiscard]] uint64_t size() const;
    [[nodiscard]] Function operator[](uint64_t number) const;

    std::vector<const std::vector<Rule>*> lists;
  };
  /// The inventions of some forms that are worth calling.
  struct Shelf {
    std::vector<Function> functions;
    /// How many have been looked at.
    uint64_t stocked = 0;
  };
  /// The batch in hand.
  struct Work {
    Batch batch;
    Product targets = {};
    Product inventions = {};
    Shelf* shelf = nullptr;
    uint64_t tried = 0;
  };

  bool begin_batch(uint64_t most_steps);
  std::optional<Product> product_of(const Forms& forms, uint64_t most_steps);
  void stock();
  bool has_new_table(const Header& header, const Function& function);
  bool try_next_target(const Offer& offer);

  const eval::Problem& problem_;
  const Space& space_ = problem_.space;
  std::stop_token stop_;
  uint64_t& steps_;
  std::optional<Interpreter> interpreter_;
  /// The batches that are left of this size, the next one last.
  int size_ = 0;
  std::vector<Batch> batches_;
  std::optional<Work> work_;
  std::map<RuleForm, std::vector<Rule>> rules_;
  /// A target without an invention is tried with an empty one.
  std::map<Forms, Shelf> shelves_{{Forms(), {{Function()}}}};
  /// Their hashes.
  std::unordered_set<uint64_t> tables_;
  size_t bytes_ = 0;
};

}  // namespace musper::anytime
