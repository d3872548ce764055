#pragma once

// Rank 0 sends, for each search: the `task` if it is new, and an `opening`; for each pass a `setup`; for each
// round what is `known` and its `pieces`; `close`, `abandon` and `stop` as they come up; and then the `end`.
// Each piece is answered by a `report`. Last, both sides say `farewell`.

#include "eval/closed_world.hpp"
#include "mpi/wire.hpp"
#include "search/worker.hpp"

namespace musper::mpi {

/// How a search's problem differs from its task's as loaded, and the options that its pieces read.
struct SearchOpening {
  SearchOpening() = default;
  SearchOpening(uint64_t number, const search::Worker& worker);

  /// It may refer to what is put in `alone`. Throws std::runtime_error if the task has not loaded as it did
  /// on rank 0.
  [[nodiscard]] eval::Problem problem_in(const Task& task, std::optional<eval::TargetAlone>& alone) const;
  /// Without a solver or a stop token.
  [[nodiscard]] LearnOptions options() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(search, first_head, is_alone, fingerprint, space, memory, rejects_errors, trusts_cuts, exclusions,
            pruning, weights, rule_limit, noisy, balanced, all_optimal, functional_test, join, is_observed,
            threads, memory_limit_bytes);
  }

  uint64_t search = 0;
  size_t first_head = 0;
  bool is_alone = false;
  uint64_t fingerprint = 0;
  Space space;
  Budget memory;
  bool rejects_errors = false;
  bool trusts_cuts = false;
  std::vector<ExcludedPattern> exclusions;

  Pruning pruning;
  Weights weights;
  std::optional<int> rule_limit;
  bool noisy = false;
  bool balanced = false;
  bool all_optimal = false;
  bool functional_test = false;
  bool join = false;
  bool is_observed = false;
  int threads = 0;
  uint64_t memory_limit_bytes = 0;
};

/// An exception, on its way to rank 0.
struct RemoteFailure {
  enum class Kind : uint8_t { none, bad_input, memory, other };

  static RemoteFailure of(const std::exception_ptr& thrown);
  [[nodiscard]] std::exception_ptr thrown_on(size_t rank) const;

  Kind kind = Kind::none;
  std::string what = {};
};

/// A report, with all that its rank has noted so far besides.
struct Reply {
  uint64_t search = 0;
  search::Report report;
  RemoteFailure failure = {};
  musp::Troubles troubles = {};
  bool cuts_matter = false;
  uint64_t tally = 0;
};

}  // namespace musper::mpi

namespace cereal {
MUSPER_MEMBERS(mpi::RemoteFailure, kind, what)
MUSPER_MEMBERS(mpi::Reply, search, report, failure, troubles, cuts_matter, tally)
}  // namespace cereal
