#pragma once

// What a pruning rule is given, and what it gives back. rules.def lists the rules.

#include "bias/constraints.hpp"
#include "encode/constraint.hpp"
#include "encode/cube.hpp"
#include "logic/canonical.hpp"
#include "logic/stopwatch.hpp"
#include "musp/checker.hpp"
#include "prune/bounds.hpp"

namespace musper::prune {

/// What the bias's constraints mean for the programs of one shape.
struct ShapeBias {
  bias::Constraints constraints;
  encode::Droppable droppable;
};

/// Which space a job's hypotheses come from.
enum class Region : uint8_t {
  all,
  /// The programs that joins can evaluate without resolution.
  joins_only,
  /// The single rules that are parts of joined rules.
  parts,
};

/// The hypotheses that one generator goes through: say, all programs of size 7 with a base rule of two body
/// literals and a recursive rule of three, each as a whole answer. It is plain data.
struct Job {
  Shape shape;
  Role role = Role::disjunct;
  int size = 0;
  Region region = Region::all;
  /// Its part of those hypotheses, if they have been split.
  encode::Cube cube = {};

  [[nodiscard]] bool single_rule() const { return rules() == 1; }
  /// A given base rule counts where the shape has none.
  [[nodiscard]] size_t rules() const { return shape.size() + (shape[0].recursive ? 1 : 0); }
};

/// Which jobs a constraint is sound for, by their number of rules.
enum class Scope : uint8_t { all, single_rules, programs, own_job };

/// A constraint, and the jobs that it is sound for. That `f(A):- red(A).` misses a positive, say, rules out
/// its specialisations as whole answers, but not as disjuncts.
struct Constraint {
  encode::Constraint excluded;
  Scope scope = Scope::all;
  /// What is no use as a disjunct is no use in any other role either.
  Role role = Role::disjunct;
  /// The least size for which it holds. It is above 0 if the constraint rests on what has been found, which
  /// may be no better than a smaller program.
  int size = 0;
  /// Its pattern is a minimal unsatisfiable subprogram.
  bool musp = false;

  [[nodiscard]] bool applies_to(const Job& job, const Space& space, const ShapeBias& bias) const;
};

using Constraints = std::vector<Constraint>;
using Kind = encode::Constraint::Kind;

/// What became of one hypothesis.
struct TracedStep {
  Program hypothesis;
  Fate fate = Fate::pruned;
  Constraints constraints = {};
  /// Of a candidate.
  int tp = 0;
  int fp = 0;
};

/// What some work on a job has brought, to be shared when its round is merged.
struct Findings {
  /// Notes a step for each candidate from this position on.
  void trace_candidates(size_t first) {
    for (const Candidate& found : std::span(candidates).subspan(first))
      trace.push_back({found.program, Fate::candidate, {}, found.tp, found.fp});
  }

  /// Their programs are canonical.
  std::vector<Candidate> candidates;
  Constraints constraints;
  Statistics statistics;
  /// Roughly how much work it was, counted so that it is the same on every run.
  uint64_t steps = 0;
  /// There were more than could be kept, so no proof is possible.
  bool dropped_candidates = false;
  /// Only if the options have an observer.
  std::vector<TracedStep> trace;
};

/// Answers that the rules of one search share between threads.
struct Caches {
  SharedCache<bool> indiscriminate;
  SharedCache<bool> forced_equalities;
  SharedCache<bool> implied_literals;
  /// How many negatives a base rule entails: exactly, or at least, if that was already too many. For a rule
  /// that calls targets, with the positives as their facts.
  SharedCache<int> base_errors;
  /// The sampled positives whose proofs cannot end with a rule.
  SharedCache<uint32_t> missed_positives;
};

/// What is needed to judge a job's hypotheses during one round.
struct Context {
  const eval::Problem& problem;
  const LearnOptions& options;
  musp::Checker& checker;
  Caches& caches;
  Tally& tally;
  const Job& job;
  /// The job's region, and the bias's constraints on its shape.
  const Space& space;
  const ShapeBias& bias;
  const Bounds& bounds;

  /// The paper's programs fail by covering no positive. Here they fail by covering too few for the bounds.
  [[nodiscard]] musp::Failure failure() const {
    return [known = &bounds](const Bitset& positives) { return known->fails(positives); };
  }
  /// The same, where only the first so many positives can be missed.
  [[nodiscard]] musp::Failure failure_on_first(size_t count) const {
    return [known = &bounds, count](Bitset positives) {
      positives.set_from(count);
      return known->fails(positives);
    };
  }
  /// Whether the program and all its specialisations fail. Loads the thread's tester.
  [[nodiscard]] bool fails(const Program& program) const { return checker.fails(program, failure()); }
  /// Whether it has a call whose answers may depend on how it is made.
  [[nodiscard]] bool calls_inexactly(const Program& program) const;
  /// Whether the program with one literal fewer is in the space, and entails no less.
  [[nodiscard]] bool may_drop_literals(const Program& program) const;
  /// Whether that goes for this literal, in any rule in which only it has the `own` variables and none of
  /// these is a constant. It does not if it may hold another constant, or may be what keeps a rule within its
  /// layers.
  [[nodiscard]] bool may_drop(Literal literal, VarSet own) const;
  /// The same, where its own variables cannot be constants either.
  [[nodiscard]] bool may_always_drop(Literal literal, VarSet own) const {
    return may_drop(literal, own) && space.magic_vars(literal) == 0;
  }
};

void accumulate(Statistics& sum, const Statistics& more);

}  // namespace musper::prune
