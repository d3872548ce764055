#pragma once

#include "anytime/screen.hpp"
#include "combine/candidate.hpp"
#include "musper/options.hpp"

namespace musper::anytime {

/// Finds programs under metarules as Metagol does (Muggleton, Lin and Tamaddoni-Nezhad, 2015). It proves one
/// positive after another, and chooses each predicate of a rule only when the proof reaches it. So it invents
/// a predicate only where a proof needs one, and never builds on a literal that fails. No proof of optimality
/// rests on it.
class MetaInterpreter {
 public:
  static bool suits(const eval::Problem& problem, const LearnOptions& options);

  MetaInterpreter(const eval::Problem& problem, const LearnOptions& options, uint64_t& steps);

  /// Searches the programs of the next number of rules. If that takes too long, it gives up, and the next
  /// call has twice the steps. `offer` gets each smaller complete program. Throws Cancelled.
  void run(const std::function<void(const combine::Candidate&)>& offer);

 private:
  /// A rule whose first `body.size()` literals have been chosen.
  struct Instance {
    const Metarule* metarule = nullptr;
    Body body = {};
  };
  /// One use of a rule. An unbound variable holds `no_term`.
  struct Frame {
    size_t rule = 0;
    eval::Bindings values{};
    /// The call that it answers, and the frame that made it.
    GroundAtom call;
    const Frame* caller = nullptr;
  };

  // Each returns whether to give up, and so does what it is to do `then`.
  bool prove_positives();
  bool prove_learned(const GroundAtom& call, const Frame* caller,
                     const std::function<bool(const Frame&)>& then);
  bool prove_body(const Frame& frame, size_t at, const std::function<bool(const Frame&)>& then);
  bool prove_literal(const Frame& frame, Literal literal, const std::function<bool(const Frame&)>& then);
  [[nodiscard]] bool may_choose(const Instance& rule, PredicateId id) const;
  [[nodiscard]] Program program() const;

  const eval::Problem& problem_;
  const Space& space_ = problem_.space;
  const LearnOptions& options_;
  uint64_t& steps_;
  std::mt19937 random_{options_.seed};
  std::unique_ptr<eval::Tester> tester_;
  Screen screen_{*tester_, random_, steps_};
  std::function<void(const combine::Candidate&)> offer_;
  std::vector<Instance> rules_;
  int size_ = 0;
  size_t most_rules_ = 1;
  int most_size_ = space_.max_literals;
  uint64_t allowance_;
  uint64_t last_step_ = 0;
  /// The literals of the proofs in hand, each of which takes room on the stack.
  int depth_ = 0;
  std::unordered_set<uint64_t> seen_;
};

}  // namespace musper::anytime
