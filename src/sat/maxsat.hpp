#pragma once

#include <functional>
#include <ostream>

#include "musper/options.hpp"
#include "sat/formula.hpp"

namespace musper::sat {

/// A literal that costs `weight` where it is false.
struct Soft {
  Lit literal = 0;
  int64_t weight = 0;
};

/// Weighted MaxSAT by the core-guided OLL algorithm: each unsatisfiable core raises the lower bound and is
/// replaced by a counter of how many of its members fail.
class MaxSat {
 public:
  MaxSat(SolvedFormula& formula, const std::vector<Soft>& softs);

  /// Looks for the least cost below `limit`. On success the formula holds such a model, and its further
  /// models under `assumptions()` are just the other optimal ones.
  bool minimise(int64_t limit);
  [[nodiscard]] Clause assumptions() const;

 private:
  struct Goal {
    Soft soft;
    /// Of a counter's output: the counter, and how many of its inputs this goal lets fail.
    int counter = -1;
    size_t allowed = 0;
  };
  struct Counter {
    Clause inputs;
    Clause outputs;
  };

  std::vector<size_t> find_core(std::vector<size_t> active);
  void relax(const std::vector<size_t>& core, std::vector<Goal>& postponed);
  Goal allow(int counter, size_t allowed, int64_t weight);

  SolvedFormula& formula_;
  std::vector<Goal> goals_;
  std::vector<Counter> counters_;
  int64_t lower_bound_ = 0;
  bool infeasible_ = false;
};

void write_wcnf(std::ostream& out, const StoredFormula& hard, const std::vector<Soft>& softs,
                WcnfFormat format);

}  // namespace musper::sat
