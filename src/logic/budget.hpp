#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace musper {

constexpr size_t megabytes(size_t count) { return count << 20U; }

/// How much a search keeps, in bytes.
struct Budget {
  // What it goes without here, it works out again.

  /// The clauses that constraints add to the solvers of all open loops.
  size_t clauses = megabytes(256);
  /// The constraints that later generators inherit.
  size_t constraints = megabytes(48);
  /// For each role: the families that wait for the next size, with what is known of their stems.
  size_t stems = megabytes(64);
  /// And the rows of their tables.
  size_t rows = megabytes(128);
  /// The candidates that a round holds until it ends, and those of one family in it, or its proof graphs.
  size_t round = megabytes(128);
  size_t family = megabytes(24);
  /// The tests of subprograms, and the calls of procedures, that all threads remember.
  size_t tests = megabytes(160);
  size_t calls = megabytes(160);
  /// The anytime search's calls, its parts, and one level of its beam.
  size_t anytime_calls = megabytes(48);
  size_t anytime_parts = megabytes(8);
  size_t beam = megabytes(96);

  // These can cost the proof.

  /// The rules that the best program may be built from, and the parts of joined rules.
  size_t pool = megabytes(256);
  size_t parts = megabytes(128);
  /// The final MaxSAT, unless the user has set a memory limit.
  size_t cover = megabytes(256);

  // These are amounts of work.

  /// A job of fewer steps is not worth a second thread, nor a search rounds that overlap.
  uint64_t unshared_steps = 3'000'000;
  /// A family whose table would have more rows is large. They take as long as the generator does for several
  /// stems.
  size_t large_rows = 5000;
  /// What the members of a family of programs may cost before it gets a walk.
  uint64_t unwalked_steps = 50'000;
  /// Under noise, the steps that recursive and inventing programs get as parts of unions, however short the
  /// proof.
  uint64_t union_steps = 200'000'000;
  /// In a closed world, the steps of the search by size before the choice among single rules has its first
  /// turn, and the least between two turns.
  uint64_t steps_between_choices = 1'000'000;
  /// The steps that the exact search takes before the anytime search gets any: some seconds, in which most
  /// end.
  uint64_t head_start = 400'000'000;

  /// Under noise, nearly each pair of thresholds is a rule to keep. Those that fill a quarter of the room
  /// most often fill all of it.
  [[nodiscard]] Budget for_floods() const {
    Budget cut = *this;
    cut.pool /= 4;
    cut.round /= 4;
    return cut;
  }

  /// A table's tests are all parts. Its exact search is worth going on with only while its candidates are
  /// few.
  [[nodiscard]] static Budget for_tables() {
    Budget budget;
    budget.anytime_parts = megabytes(256);
    budget.pool = budget.round = budget.cover = megabytes(32);
    budget.family = megabytes(8);
    return budget;
  }

  /// The same, cut down so that it seldom takes a process past `limit`.
  [[nodiscard]] Budget within(uint64_t limit) const {
    const double scale = std::min(1.0, static_cast<double>(limit) / static_cast<double>(megabytes(2048)));
    Budget cut = *this;
    for (size_t* bytes : {&cut.clauses, &cut.constraints, &cut.stems, &cut.rows, &cut.round, &cut.family,
                          &cut.tests, &cut.calls, &cut.anytime_calls, &cut.beam})
      *bytes = static_cast<size_t>(scale * static_cast<double>(*bytes));
    cut.pool = std::min<uint64_t>(pool, limit / 3);
    cut.parts = std::min<uint64_t>(parts, limit / 3);
    return cut;
  }
};

}  // namespace musper
