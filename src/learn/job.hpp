#pragma once

#include "eval/rows.hpp"
#include "learn/prospects.hpp"
#include "learn/shape_bias.hpp"
#include "logic/canonical.hpp"
#include "logic/stopwatch.hpp"

namespace musper::learning {

/// The search of one shape with one aim.
struct Job {
  Shape shape;
  Aim aim = Aim::part;
  int size = 0;
  const ShapeBias* bias = nullptr;
  /// The problem's, or a part of it.
  const Space* space = nullptr;

  [[nodiscard]] bool single_rule() const { return shape.size() == 1; }
};

/// A constraint, and the jobs that it is sound for.
struct Lesson {
  enum class Shapes : uint8_t { all, single_rules, programs, none };

  encode::Constraint constraint;
  /// What is no use as a part is no use for any other aim either.
  Aim aim = Aim::part;
  /// With `none` it serves only the job that found it.
  Shapes shapes = Shapes::all;
  /// Its pattern is a minimal unsatisfiable subprogram.
  bool musp = false;
  /// The least size for which it holds.
  int size = 0;

  [[nodiscard]] bool applies_to(const Job& job) const;
};

/// The rules that add tests to a stem. Once a model has shown a stem, the solver is done with it, and its
/// rules are settled together at that size and at each later one.
struct Family {
  Rule stem;
  /// A useful rule has a test on some variable of each of these sets.
  std::vector<VarSet> needs;
  /// Kept from one size to the next if there is room: the rows of all but the `unseen` positives, and the
  /// negative rows found so far.
  std::optional<eval::Rows> positives = std::nullopt;
  std::optional<eval::Rows> negatives = std::nullopt;
  Bitset unseen = Bitset();

  [[nodiscard]] size_t bytes() const {
    return (positives ? positives->bytes() : 0) + (negatives ? negatives->bytes() : 0);
  }
};

/// A family is searched by the negative examples, which are not all that a functional test rejects.
inline bool uses_families(const LearnOptions& options) {
  return options.pruning.batch && !options.functional_test;
}

/// What some work on a job has brought, to be shared at the end of the round.
struct Findings {
  /// Their programs are canonical.
  std::vector<Candidate> candidates;
  std::vector<Lesson> lessons;
  /// To be settled at this size, and at the next.
  std::vector<Family> families;
  std::vector<Family> unfinished;
  Statistics statistics;
};

/// What is needed to judge a job's hypotheses during one round.
struct Context {
  const eval::Problem& problem;
  const LearnOptions& options;
  musp::Checker& checker;
  const Job& job;
  const Prospects& prospects;

  [[nodiscard]] musp::Failure failure() const {
    return [known = &prospects](const Bitset& positives) { return known->hopeless(positives); };
  }
  /// Whether neither the program nor any specialisation of it can be of use. Loads the thread's tester.
  [[nodiscard]] bool hopeless(const Program& program) const { return checker.fails(program, failure()); }
};

void accumulate(Statistics& sum, const Statistics& more);

}  // namespace musper::learning
