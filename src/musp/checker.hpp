#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <atomic>
#include <functional>
#include <mutex>

#include "eval/tester.hpp"
#include "logic/shared_cache.hpp"

namespace musper::musp {

/// Whether a program that entails at most these positive examples has failed. Fewer examples must fail too.
using Failure = std::function<bool(const Bitset&)>;

/// The paper's notion: a totally incomplete program is unsatisfiable.
inline bool totally_incomplete(const Bitset& entailed) { return entailed.none(); }

/// For each background predicate whose calls went wrong, one such call.
using Troubles = std::map<PredicateId, prolog::Run>;

/// Decides whether subprograms are unsatisfiable, for any number of threads, and remembers the answers up
/// to renaming. Whatever it cannot decide within the budget counts as satisfiable.
class Checker {
 public:
  Checker(const eval::Problem& problem, std::stop_token stop);

  /// Whether the program and all its specialisations fail. A headless rule fails if the background
  /// knowledge refutes its body.
  bool fails(const Program& program, const Failure& failure);

  /// The calling thread's tester. `fails` loads other programs into it.
  eval::Tester& tester();
  [[nodiscard]] const eval::Problem& problem() const { return problem_; }

  /// Between two pieces of work: takes note of what the calling thread's tester has seen, and drops it if its
  /// memos have outgrown the share of one of so many threads.
  void review_tester(size_t threads);
  /// Drops all that is remembered. Each thread's tester goes at its next review.
  void forget();
  /// Takes note of what a tester, or a checker in another process, has seen.
  void note(const Troubles& troubles, bool cuts_matter);
  /// As far as note has been taken.
  [[nodiscard]] Troubles troubles() const;
  /// Whether a cut has hidden an answer from some tester.
  [[nodiscard]] bool cuts_matter() const { return cuts_matter_; }

  // No thread may be using the checker during these.
  /// From now on these positives are tested before the others, for failures that rest on them alone.
  void start_with(const Bitset& positives);
  /// Reviews the testers of all threads.
  void review_testers(size_t threads);

 private:
  /// The positive examples are tested in growing batches, only as far as a question needs.
  struct Scan {
    /// Of the first `tested` in the order, and those together with all the others.
    Bitset entailed;
    Bitset possible;
    size_t tested = 0;
  };

  struct Own {
    std::unique_ptr<eval::Tester> tester;
    /// How often `forget` had been called when it was made.
    uint64_t generation = 0;
  };

  void review(Own& own, size_t threads);
  [[nodiscard]] static std::optional<bool> verdict(const Scan& scan, const Failure& failure);
  [[nodiscard]] uint64_t budget_for(const Program& program) const;
  void advance(Scan& scan, eval::Tester& loaded, uint64_t budget) const;
  bool refuted(const Program& headless);

  const eval::Problem& problem_;
  std::stop_token stop_;
  std::vector<uint32_t> order_;
  tbb::enumerable_thread_specific<Own> testers_;
  SharedCache<Scan> scans_;
  SharedCache<bool> refutations_;
  std::atomic<uint64_t> generation_ = 0;
  std::atomic<bool> cuts_matter_ = false;
  mutable std::mutex troubles_access_;
  Troubles troubles_;
};

}  // namespace musper::musp
