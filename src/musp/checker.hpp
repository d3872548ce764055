#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <functional>

#include "eval/tester.hpp"
#include "logic/shared_cache.hpp"

namespace musper::musp {

/// Whether a program that entails at most these positive examples has failed. Fewer examples must fail too.
using Failure = std::function<bool(const Bitset&)>;

/// The paper's notion: a totally incomplete program is unsatisfiable.
inline bool totally_incomplete(const Bitset& entailed) { return entailed.none(); }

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

  // No thread may be using the checker during these.
  /// From now on these positives are tested before the others, for failures that rest on them alone.
  void start_with(const Bitset& positives);
  /// Drops the testers whose memos have grown large, or with `everything` all that is remembered.
  void shed(bool everything);
  /// For each background predicate whose calls went wrong, one such call.
  std::map<PredicateId, prolog::Run> troubles();
  /// Whether a cut has hidden an answer from some tester.
  [[nodiscard]] bool cuts_matter() const;

 private:
  /// The positive examples are tested in growing batches, only as far as a question needs.
  struct Scan {
    /// Of the first `tested` in the order, and those together with all the others.
    Bitset entailed;
    Bitset possible;
    size_t tested = 0;
  };

  [[nodiscard]] static std::optional<bool> verdict(const Scan& scan, const Failure& failure);
  void advance(Scan& scan, eval::Tester& loaded) const;
  bool refuted(const Program& headless);

  const eval::Problem& problem_;
  std::stop_token stop_;
  std::vector<uint32_t> order_;
  tbb::enumerable_thread_specific<std::unique_ptr<eval::Tester>> testers_;
  SharedCache<Scan> scans_;
  SharedCache<bool> refutations_;
  std::map<PredicateId, prolog::Run> troubles_;
  /// Of the testers that were dropped.
  bool cuts_matter_ = false;
};

}  // namespace musper::musp
