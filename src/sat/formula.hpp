#pragma once

#include <climits>
#include <initializer_list>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "musper/solver.hpp"

namespace musper::sat {

/// A literal as in DIMACS, or one of the two constants, which never reach a solver.
using Lit = int;
inline constexpr Lit truth = INT_MAX;
inline constexpr Lit falsity = -truth;
using Clause = std::vector<Lit>;

/// Where an encoder puts its variables and clauses.
class Formula {
 public:
  Formula() = default;
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;
  virtual ~Formula() = default;

  Lit new_variable() { return ++variables_; }
  [[nodiscard]] int variables() const { return variables_; }

  void add(std::span<const Lit> clause);
  void add(std::initializer_list<Lit> clause) { add(std::span(clause.begin(), clause.size())); }
  /// Clauses added from now on bind only where `guard` holds.
  void set_guard(Lit guard) { guard_ = guard; }

  /// A literal that is equivalent to the disjunction.
  Lit any_of(std::span<const Lit> literals);

 private:
  virtual void store(std::span<const Lit> clause) = 0;

  int variables_ = 0;
  Lit guard_ = truth;
  Clause scratch_;
};

/// A formula that is kept, to be written out.
class StoredFormula : public Formula {
 public:
  std::vector<Clause> clauses;

 private:
  void store(std::span<const Lit> clause) override { clauses.emplace_back(clause.begin(), clause.end()); }
};

struct TooLarge : std::length_error {
  TooLarge() : std::length_error("the formula is larger than its limit") {}
};

/// A formula that goes straight into a solver.
class SolvedFormula : public Formula {
 public:
  /// Adding clauses beyond `most_bytes` throws TooLarge.
  SolvedFormula(const SolverFactory& factory, std::stop_token stop, size_t most_bytes = SIZE_MAX)
      : solver_(factory()), stop_(std::move(stop)), most_bytes_(most_bytes) {}

  /// Throws Cancelled, as adding clauses also does.
  bool solve(std::span<const Lit> assumptions = {});
  bool holds(Lit literal) { return solver_->value(std::abs(literal)) == (literal > 0); }
  bool failed(Lit assumption) { return solver_->failed(assumption); }
  [[nodiscard]] uint64_t calls() const { return calls_; }
  /// About what the solver has done, in the steps of a join. It is the same on every run.
  [[nodiscard]] uint64_t steps() const { return solving_steps_ + bytes_ * 2 / 5; }
  /// Roughly what the clauses take in the solver.
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  void store(std::span<const Lit> clause) override;

  std::unique_ptr<Solver> solver_;
  std::stop_token stop_;
  size_t most_bytes_;
  uint64_t calls_ = 0;
  uint64_t solving_steps_ = 0;
  uint64_t conflicts_ = 0;
  size_t bytes_ = 0;
};

}  // namespace musper::sat
