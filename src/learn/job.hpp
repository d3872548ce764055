#pragma once

#include "learn/prospects.hpp"
#include "learn/shape_bias.hpp"
#include "logic/stopwatch.hpp"

namespace musper::learning {

/// The search of one shape with one aim.
struct Job {
  Shape shape;
  Aim aim = Aim::part;
  int size = 0;
  const ShapeBias* bias = nullptr;

  [[nodiscard]] bool single_rule() const { return shape.size() == 1; }
};

/// A constraint, and the jobs that it is sound for, at its own size and at all later ones.
struct Lesson {
  enum class Shapes : uint8_t { all, single_rules, programs, none };

  encode::Constraint constraint;
  /// What is no use as a part is no use as a whole either.
  Aim aim = Aim::part;
  /// With `none` it serves only the job that found it.
  Shapes shapes = Shapes::all;
  /// Its pattern is a minimal unsatisfiable subprogram.
  bool musp = false;

  [[nodiscard]] bool applies_to(const Job& job) const;
};

/// The rules that add tests to a stem, to be settled together.
struct Family {
  Rule stem;
  /// A useful rule has a test on some variable of each of these sets.
  std::vector<VarSet> needs;
};

/// What some work on a job has brought, to be shared at the end of the round.
struct Findings {
  std::vector<Candidate> candidates;
  std::vector<Lesson> lessons;
  std::vector<Family> families;
  Statistics statistics;
};

/// What is needed to judge a job's hypotheses during one round.
struct Context {
  const eval::Problem& problem;
  const LearnOptions& options;
  musp::Checker& checker;
  const Job& job;
  const Prospects& prospects;
};

void accumulate(Statistics& sum, const Statistics& more);

}  // namespace musper::learning
