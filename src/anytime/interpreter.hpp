#pragma once

#include <boost/container/static_vector.hpp>
#include <map>
#include <optional>

#include "anytime/bottom_clause.hpp"

namespace musper::anytime {

/// A background predicate in one of its modes.
struct Operation {
  PredicateId predicate = 0;
  ArgSet inputs = 0;
  /// Of one with a single input: the outputs that are smaller than that, as a list's tail is.
  ArgSet smaller = 0;
  /// It gives its input back.
  bool copies = false;
};

/// All that the space offers, with nothing known yet of what they give.
std::vector<Operation> operations_of(const Space& space);

/// The rules of a predicate with one output, in the order in which they are tried. Their literals stand in
/// the order of their calls.
using Function = boost::container::static_vector<const Rule*, 3>;

/// Runs a target and one invention as functions: a call gives its first answer, and nothing is tried again.
/// That takes a fraction of the time of a join, and proves nothing.
class Interpreter {
 public:
  /// Adds the work done to `steps`.
  Interpreter(const eval::Problem& problem, const std::stop_token& stop, uint64_t& steps);

  [[nodiscard]] const std::vector<Operation>& operations() const { return operations_; }
  /// Some parts of the examples, each of another size, the smallest first.
  [[nodiscard]] std::vector<Term> samples_of(TypeId type) const;
  /// Roughly.
  [[nodiscard]] size_t bytes() const { return sizeof(Term) * oracle_.footprint(); }

  /// Of an invention that does not call the target. `no_term` if it has none.
  Term output_of(const Function& invention, const Term* inputs);
  /// Whether the target gives the output of each positive. It tries first the one that was missed last.
  bool fits(const Function& target, const Function& invention);
  /// Whether the last program came to a call of its invention.
  [[nodiscard]] bool has_used_invention() const { return has_used_invention_; }

 private:
  struct Positive {
    const Term* args = nullptr;
    int64_t fuel = 0;
  };

  [[nodiscard]] uint64_t size_of(Term term) const;
  void take_apart(TypeId type, Term value);
  void classify(Operation& operation);
  Term start(const Function& function, ArgSet inputs, const Term* values, int64_t fuel);
  Term call(const Function& function, ArgSet inputs, const Term* values);
  bool run(const Rule& rule, VarSet bound, eval::Bindings& bindings);

  const eval::Problem& problem_;
  const Space& space_ = problem_.space;
  eval::Oracle oracle_;
  uint64_t& steps_;
  std::vector<Operation> operations_ = operations_of(space_);
  /// By type and size.
  std::map<TypeId, std::map<uint64_t, Term>> samples_;
  std::vector<Positive> positives_;
  const Function* target_ = nullptr;
  const Function* invention_ = nullptr;
  /// The calls that are left for the example in hand.
  int64_t fuel_ = 0;
  bool has_used_invention_ = false;
};

}  // namespace musper::anytime
