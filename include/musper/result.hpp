#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "musper/export.hpp"

namespace musper {

/// A program as Prolog text, one rule in each string.
using Rules = std::vector<std::string>;

enum class Status : uint8_t {
  /// Proved: the hypothesis space holds nothing better.
  optimal,
  /// Searched to the end, and no program is both complete and consistent.
  incomplete,
  timeout,
  interrupted,
  memory,
  /// Searched to the end, but Prolog does not give the best program the counts that it had in the search,
  /// because background predicates raise errors or depend on how they are called. Nothing is proved.
  unproved,
};

/// The enumerator's name.
MUSPER_API std::string_view to_string(Status status);

struct Score {
  /// The number of literals, heads included.
  int size = 0;
  int tp = 0;
  int fn = 0;
  int tn = 0;
  int fp = 0;

  /// The cost that a noisy search minimises.
  [[nodiscard]] int mdl() const { return size + fn + fp; }
  /// Nothing if there are no examples. The balanced one is the mean recall of the classes that have any.
  [[nodiscard]] MUSPER_API std::optional<double> accuracy() const;
  [[nodiscard]] MUSPER_API std::optional<double> balanced_accuracy() const;
  /// Nothing if there are no positives and none is predicted.
  [[nodiscard]] MUSPER_API std::optional<double> f1() const;
  bool operator==(const Score&) const = default;
};

/// Seconds. The phases of the search are summed over threads, so together they can exceed the total.
struct Seconds {
  double total = 0;
  double load = 0;
  double generate = 0;
  double test = 0;
  double musp = 0;
  double constrain = 0;
  double combine = 0;
};

struct Statistics {
  /// The solver's models, and the rules that were settled in a batch with one.
  uint64_t programs_tested = 0;
  /// Distinct up to renaming.
  uint64_t musps = 0;
  uint64_t sat_calls = 0;
  /// Candidates that ran out of evaluation steps.
  uint64_t cut_off = 0;
  Seconds seconds;
};

/// A minimal unsatisfiable subprogram.
struct Musp {
  Rules rules;
  int size = 0;
  /// It is one headless rule, which the background knowledge refutes. Otherwise it entails no positive
  /// example.
  bool refuted_by_background = false;
};

struct Progress {
  /// The size of the programs being searched.
  int size = 0;
  uint64_t programs_tested = 0;
  /// The best so far; empty at first.
  Rules program;
  Score score;
  /// As in Result, for the target being searched. Infinite once no program can be complete.
  double lower_bound = 0;
};

struct Result {
  Status status = Status::incomplete;
  /// Ordered so that Prolog can run it. Empty if nothing beats the empty program.
  Rules program;
  Score score;
  /// The predicates, such as "path/2", that Prolog must table for the program to terminate.
  std::vector<std::string> tabled;
  /// With LearnOptions::all_optimal, the other programs that are as good.
  std::vector<Rules> alternatives;
  /// What a user should know: why no complete program was found, or which background calls went wrong.
  std::vector<std::string> notes;
  Statistics statistics;
  /// The bounds that the status speaks of, which LearnOptions::grow may have raised.
  int max_vars = 0;
  int max_body = 0;
  /// What the search minimises: the size, or under noise the weighted sum of size and errors.
  double cost = 0;
  /// Proved: no program in the space costs less, or without noise no complete one. It equals `cost` if the
  /// status is `optimal`. Nothing if no program is complete.
  std::optional<double> lower_bound = 0;
  /// With LearnOptions::proof: "written", or else why not.
  std::string proof = {};
};

}  // namespace musper
