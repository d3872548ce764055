#pragma once

#include <boost/container/small_vector.hpp>

#include "anytime/interpreter.hpp"

namespace musper::anytime {

/// Goes through the single rules that compute the output by calls on the inputs, the fewest calls first, as
/// in `f(A,B):- max(A,C),min(A,D),singleton(C,E),cons(D,E,B).` No proof rests on it.
///
/// It works bottom-up on a few examples at once, and keeps one way to make each distinct row of values (Udupa
/// and others, 2013). So `reverse(A,C),length(C,D)` leads nowhere, since `length(A,D)` gives the same.
class CompositionSearch {
 public:
  /// Gets each rule that gives the outputs of all those examples, and the first few to give as many as any
  /// before. Returns whether it is taken.
  using Offer = std::function<bool(Rule)>;

  static bool suits(const eval::Problem& problem);

  /// Takes its examples from these positives, of which there must be some.
  CompositionSearch(const eval::Problem& problem, std::span<const size_t> positives, size_t most_bytes,
                    std::stop_token stop, uint64_t& steps);

  /// Whether rules of fewer literals than that may be left.
  [[nodiscard]] bool has_smaller_than(int size) const;
  /// Takes about so many steps, or ends soon after an offer is taken. Throws Cancelled.
  void run(uint64_t steps, const Offer& offer);

 private:
  static constexpr uint32_t none = UINT32_MAX;
  /// Of values, or of calls.
  using Numbers = boost::container::small_vector<uint32_t, 8>;

  struct Value {
    TypeId type = any_type;
    /// The calls that it takes. One that two arguments share may count twice, unless it is of the first
    /// level.
    int level = 0;
    /// The last of them, unless it is an input.
    uint32_t call = none;
    /// Bit i: it takes call i, which is of the first level.
    uint64_t first_calls = 0;
  };
  struct Call {
    const Operation* operation = nullptr;
    /// By argument, its value. An output has none if it was known before.
    Numbers values;
  };
  /// A place of an operation, for the last made of its inputs.
  struct Lead {
    const Operation* operation = nullptr;
    int place = 0;
  };

  void add_constants();
  uint32_t add_value(const Value& value, const std::vector<Term>& row);
  void add_calls_of(uint32_t value, Numbers& calls) const;
  [[nodiscard]] Numbers calls_before(const Call& call) const;
  void choose_inputs(Call& call, ArgSet left, int levels, const Numbers& at_hand, const Offer& offer);
  const Term* first_answer(const Call& call, size_t sample, ArgSet given_outputs);
  void keep_outputs(Call call);
  size_t count_outputs(const Call& call, int output);
  void offer_if_it_fits(const Call& call, const Offer& offer);
  [[nodiscard]] const Call* call_on(uint32_t input) const;
  [[nodiscard]] std::optional<Rule> rule_of(const Call& last, int output) const;
  void advance();

  const eval::Problem& problem_;
  const Space& space_ = problem_.space;
  int output_ = std::countr_one(space_.target_inputs);
  size_t most_bytes_;
  eval::Oracle oracle_;
  uint64_t& steps_;
  std::vector<Operation> operations_ = operations_of(space_);
  std::vector<Lead> leads_;
  /// The examples' arguments, and the most that a value may weigh in each.
  std::vector<const Term*> samples_;
  std::vector<uint64_t> most_weights_;
  /// By rising level. The row of each is its type, and then its term in each sample.
  std::vector<Value> values_;
  TupleSet rows_;
  std::vector<Call> calls_;

  // Each level is gone through twice: for calls that give the output, and then for its new values.
  int level_ = 1;
  bool seeks_output_ = true;
  size_t lead_ = 0;
  uint32_t leading_value_ = 0;

  /// The outputs that a rule must give to be offered, and how many rules have given just so many.
  size_t least_outputs_ = 1;
  size_t ties_ = 0;
  bool is_taken_ = false;
};

}  // namespace musper::anytime
