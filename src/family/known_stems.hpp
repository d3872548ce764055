#pragma once

#include <optional>

#include "eval/rows.hpp"
#include "logic/program.hpp"

namespace musper::family {

/// Of the families that hold a rule, the one of the lowest rank settles it, since its table is the smallest.
struct Rank {
  /// About how many its stem has on an example.
  double solutions = 0;
  /// How many families were opened before it.
  size_t number = 0;

  auto operator<=>(const Rank&) const = default;
};

/// What the families of one role tell each other. It changes only between rounds.
class KnownStems {
 public:
  /// The tests with which a stem is not known to fail.
  struct Survivors {
    Rule stem;
    Body tests;
  };

  /// Gives the rank of a newly opened family; nothing if its stem is known.
  std::optional<Rank> add(const Rule& stem, double solutions);
  void add(const Survivors& survivors);
  [[nodiscard]] bool contains(const Rule& stem) const;
  [[nodiscard]] size_t size() const { return entries_.size(); }
  /// Roughly.
  [[nodiscard]] size_t bytes() const;

  /// If the test `red(B)` fails with the stem `f(A):- piece(A,B).`, it fails with
  /// `f(A):- piece(A,B),size(B,C).` too. Sound because that gives a specialisation. This takes such tests out
  /// of `open`, which numbers them as `tests` does.
  void drop_failed(const Rule& stem, std::span<const Literal> tests, eval::TestSet& open) const;

  /// `f(A):- piece(A,B),piece(A,C),contact(B,C).` is in the family of `piece(A,B),piece(A,C)`, and in that of
  /// `piece(A,B),contact(B,C)`. This takes out the tests that lead into a family of lower rank. Sound because
  /// of the families that hold a rule, the lowest keeps it.
  void drop_shared(const Rule& stem, Rank rank, std::span<const Literal> tests, eval::TestSet& open) const;

 private:
  struct Entry {
    /// Canonical.
    Rule stem;
    Rank rank;
    /// Sorted. Nothing until it has had a walk.
    std::optional<std::vector<Literal>> survivors = std::nullopt;
  };

  /// By canonical stem.
  [[nodiscard]] uint32_t find(const Rule& stem) const;
  [[nodiscard]] bool has_lower_stem(const Rule& rule, size_t first, Rank rank) const;

  std::vector<Entry> entries_;
  IdTable numbers_;
  size_t surviving_tests_ = 0;
};

}  // namespace musper::family
