#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <ostream>
#include <span>
#include <stop_token>
#include <string>

#include "musper/export.hpp"

namespace musper {

/// An incremental SAT solver. Literals are as in DIMACS: variables count from 1, and -v negates v.
/// A search makes many solvers. It may run several at once, but each on one thread at a time.
class MUSPER_API Solver {
 public:
  enum class Answer : uint8_t { satisfiable, unsatisfiable, stopped };

  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// The clause may be empty, and may hold variables that the solver has not seen.
  virtual void add_clause(std::span<const int> literals) = 0;
  /// The assumptions hold for this call only. It should return `stopped` soon after `stop` fires.
  virtual Answer solve(std::span<const int> assumptions, const std::stop_token& stop) = 0;
  /// After `satisfiable`: the value of a variable that some clause holds.
  virtual bool value(int variable) = 0;
  /// After `unsatisfiable`: whether the refutation used this assumption. Always saying yes is slow but right.
  virtual bool failed(int assumption) = 0;
  /// In all its calls, if it can tell. It only helps to share the work evenly between threads.
  virtual uint64_t conflicts_so_far() { return 0; }
};

/// Makes an empty solver. It may be called from several threads at once.
using SolverFactory = std::function<std::unique_ptr<Solver>()>;

/// CaDiCaL, set up for many easy calls. `options` are its own, by name, and override that set-up.
/// Throws InputError for an option that it does not have.
MUSPER_API SolverFactory cadical_solver(const std::map<std::string, int>& options = {});

/// The solver in a shared object that has the IPASIR interface. Throws InputError.
MUSPER_API SolverFactory ipasir_solver(const std::filesystem::path& library);

/// Wraps a factory so that all its solvers' clauses and calls go to `out` as one iCNF problem, which
/// docs/encoding.md describes. It is whole once the factory, its copies and its solvers are gone.
MUSPER_API SolverFactory traced_solver(SolverFactory inner, std::ostream& out);

}  // namespace musper
