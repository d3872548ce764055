#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <shared_mutex>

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

/// What the families of one role tell each other. One thread adds to it, while others read it as it was at
/// some earlier Version.
class KnownStems {
 public:
  /// The tests with which a stem is not known to fail.
  struct Survivors {
    Rule stem;
    Body tests;
  };

  /// How many stems and how many lists of survivors had been added.
  struct Version {
    size_t stems = 0;
    size_t lists = 0;
  };
  /// A list of survivors, sorted and for the canonical stem. Lists are numbered from 1.
  struct List {
    size_t number = 0;
    std::vector<Literal> tests;
  };
  /// What makes a copy of one version into a later one.
  struct News {
    std::vector<std::pair<Rule, double>> stems;
    /// By the number of the stem.
    std::vector<std::pair<uint32_t, List>> lists;
  };
  class View;

  KnownStems() = default;
  KnownStems(const KnownStems& other)
      : entries_(other.entries_),
        numbers_(other.numbers_),
        listed_(other.listed_),
        surviving_tests_(other.surviving_tests_) {}

  /// Gives the rank of a newly opened family; nothing if its stem is known.
  std::optional<Rank> add(const Rule& stem, double solutions);
  void add(const Survivors& survivors);
  void add(News&& news);

  // These are for the thread that adds.
  [[nodiscard]] News since(Version earlier) const;
  [[nodiscard]] Version version() const { return {entries_.size(), listed_.size()}; }
  [[nodiscard]] bool contains(const Rule& stem) const;
  /// Roughly.
  [[nodiscard]] size_t bytes() const;

 private:
  struct Entry {
    /// Canonical.
    Rule stem;
    Rank rank;
    /// The last two. A family's next walk is planned only after its last has been merged, so no work that
    /// is still running can need an older one.
    List latest = {};
    List before = {};
  };

  /// By canonical stem.
  [[nodiscard]] uint32_t find(const Rule& stem) const;
  Rank append(Rule stem, double solutions);
  void set_list(uint32_t stem, List list);

  mutable std::shared_mutex access_;
  std::deque<Entry> entries_;
  IdTable numbers_;
  /// The stem of each list.
  std::vector<uint32_t> listed_;
  size_t surviving_tests_ = 0;
};

/// The stems as they were when it was made. Any thread may use it.
class KnownStems::View {
 public:
  /// Of none.
  View() = default;
  explicit View(std::shared_ptr<const KnownStems> stems)
      : stems_(std::move(stems)), version_(stems_->version()) {}

  [[nodiscard]] const std::shared_ptr<const KnownStems>& source() const { return stems_; }
  [[nodiscard]] size_t size() const { return version_.stems; }

  /// If the test `red(B)` fails with the stem `f(A):- piece(A,B).`, it fails with
  /// `f(A):- piece(A,B),size(B,C).` too. Sound because that gives a specialisation. This takes such tests out
  /// of `open`, which numbers them as `tests` does.
  void drop_failed(const Rule& stem, std::span<const Literal> tests, eval::TestSet& open) const;

  /// `f(A):- piece(A,B),piece(A,C),contact(B,C).` is in the family of `piece(A,B),piece(A,C)`, and in that of
  /// `piece(A,B),contact(B,C)`. This takes out the tests that lead into a family of lower rank. Sound because
  /// of the families that hold a rule, the lowest keeps it.
  void drop_shared(const Rule& stem, Rank rank, std::span<const Literal> tests, eval::TestSet& open) const;

 private:
  /// Null if the stem was not known. It must be canonical.
  [[nodiscard]] const Entry* find(const Rule& stem) const;
  /// Null until it has had a walk.
  [[nodiscard]] const std::vector<Literal>* survivors_of(const Rule& stem) const;
  [[nodiscard]] bool has_lower_stem(const Rule& rule, size_t first, Rank rank) const;

  std::shared_ptr<const KnownStems> stems_;
  Version version_;
};

}  // namespace musper::family
