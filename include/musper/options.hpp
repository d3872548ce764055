#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <stop_token>
#include <string_view>

#include "musper/observer.hpp"
#include "musper/result.hpp"
#include "musper/solver.hpp"
#include "musper/task.hpp"

namespace musper {

namespace search {
class Cluster;
}

/// The kinds of pruning, which docs/architecture.md explains. No choice changes the optimal cost.
/// With all of them off, constraints come from whole programs only.
struct Pruning {
  /// Shrink each failure to its minimal unsatisfiable subprograms.
  bool musp = true;
  /// Rule out what the background knowledge alone shows to be useless, before the search.
  bool bk = true;
  /// Give up on a rule that cannot do better than one already found.
  bool dominance = true;
  /// Give up on a program that cannot be part of anything cheaper than the best so far.
  bool bound = true;
  /// Rule out rules with a literal that excludes no negative example.
  bool reducible = true;
  /// Settle all rules that differ from a model only in their tests, with one join.
  bool batch = true;

  /// Reads a list such as "musp,bk", "none" or "all". Throws InputError.
  MUSPER_API static Pruning parse(std::string_view list);
};

/// What a noisy search pays. Each is from 0.001 to 10,000, and counts to six decimals.
struct Weights {
  bool operator==(const Weights&) const = default;
  /// The cost of a program of this size with so many errors.
  [[nodiscard]] double of(size_t size, size_t fn, size_t fp) const {
    return literal * static_cast<double>(size) + false_negative * static_cast<double>(fn) +
           false_positive * static_cast<double>(fp);
  }

  double literal = 1;
  double false_negative = 1;
  double false_positive = 1;
};

/// `classic` has a `p wcnf` line and a top weight. The MaxSAT Evaluation's, since 2022, marks hard clauses
/// `h`.
enum class WcnfFormat : uint8_t { classic, since_2022 };

struct LearnOptions {
  double timeout_seconds = 3600;
  /// Minimise size + false negatives + false positives.
  bool noisy = false;
  /// Fill in Result::alternatives.
  bool all_optimal = false;
  /// Reject a program that gives two outputs for a positive example's inputs.
  bool functional_test = false;
  Pruning pruning;
  /// 0 for every core.
  int threads = 0;
  /// For the random choices in combining noisy rules. The default solver gets it too, but makes none.
  uint32_t seed = 0;
  /// Of the whole process; 0 for most of the machine's.
  uint64_t memory_limit_bytes = 0;
  /// CaDiCaL if empty.
  SolverFactory solver;
  /// Ends the search with the best program so far.
  std::stop_token stop;

  // These are called on the thread that called learn(). What they throw ends the search and is passed on.
  std::function<void(const Progress&)> on_progress;
  std::function<void(const Musp&)> on_musp;

  /// Receives the final combine problem as weighted MaxSAT; with several targets, the last one's.
  std::ostream* wcnf = nullptr;

  /// A rule may be a conjunction of parts that share only head variables. max_vars and max_body bound each
  /// part.
  bool join = false;
  /// When a search ends with errors left, raise max_vars and max_body and go on.
  bool grow = false;
  /// Beside the exact search, grow rules by beam search. It changes how soon a good program is found, and
  /// never the optimal cost.
  bool anytime = true;
  /// Implies `noisy`. An error on the smaller class costs 1, and one on the larger costs smaller / larger.
  bool balanced = false;
  /// The most rules in the whole answer, unions included.
  std::optional<int> rule_limit;

  /// Gets each better program for the whole task, with its score, and every recursive predicate as `tabled`.
  /// It is called as soon as one is known, so on any thread, but on one at a time.
  std::function<void(const Result&)> on_best;

  /// Any but the default imply `noisy`. With `balanced`, they multiply its costs.
  Weights weights;
  /// A program to begin with, such as a stopped run's. The answer is never worse. It must be in the space.
  std::optional<Text> start;
  /// A folder for evidence that nothing is better than the answer, which musper-check reads. Writing it
  /// counts towards the timeout.
  std::optional<std::filesystem::path> proof;
  /// Gets each step of the exact search, on the thread that called learn(), and may answer with constraints.
  /// The result then speaks of the space that those leave.
  LoopObserver observer;
  WcnfFormat wcnf_format = WcnfFormat::classic;

  /// For musper-mpi's use: the other ranks.
  search::Cluster* cluster = nullptr;
};

}  // namespace musper
