#pragma once

#include <memory>
#include <optional>
#include <stop_token>

#include "combine/cover_index.hpp"
#include "combine/objective.hpp"
#include "combine/superset_index.hpp"

namespace musper::combine {

/// The candidates that a best program may be built from. One that another replaces is not kept: a rule of
/// size 4 that covers examples 1 and 2 goes when one of size 3 covers 1, 2 and 5. An addition takes a bounded
/// time, so a large pool keeps some that could go.
class Pool {
 public:
  explicit Pool(Objective objective) : objective_(objective) {}

  /// Returns whether it was kept. Its program must be canonical. Once `stop` has fired, all are kept unseen.
  bool add(Candidate candidate, const std::stop_token& stop = {});
  /// Drops the worse half, after which the pool can no longer prove anything optimal.
  void halve();

  [[nodiscard]] bool has_replacement(const Candidate& candidate) const;
  [[nodiscard]] const std::vector<Candidate>& members() const { return members_; }
  /// The `count` members that save the most, best first.
  [[nodiscard]] std::vector<const Candidate*> strongest(size_t count) const;
  /// As many. Half are the strongest, and the others add the most to `known`, which may be little on their
  /// own.
  [[nodiscard]] std::vector<const Candidate*> shortlist(size_t count, const Candidate& known) const;
  /// The maximal sets of positives that unions of at most `size` cover; nothing if there are too many.
  [[nodiscard]] std::optional<std::vector<Bitset>> unions_within(int size, size_t positives) const;
  /// Whether it has too many members to go through them all for each new rule.
  [[nodiscard]] bool is_large() const { return large_; }
  /// Of a large pool without noise. Making one takes long, so it may lack the newest members.
  [[nodiscard]] std::shared_ptr<const CoverIndex> index() const;
  [[nodiscard]] bool intact() const { return intact_; }
  [[nodiscard]] size_t bytes() const;

 private:
  [[nodiscard]] uint64_t hash(const Candidate& candidate) const;
  void append(Candidate candidate);
  void compact(const std::stop_token& stop);

  Objective objective_;
  std::vector<Candidate> members_;
  /// Of a large or noisy pool: the members by their examples, or by their program where ties are kept.
  IdTable twins_;
  /// Of a large pool without noise: their positives, and their number after the last `compact`.
  SupersetIndex supersets_;
  size_t compacted_ = 0;
  /// The last one that was made, and how many members have come since.
  mutable std::shared_ptr<const CoverIndex> index_;
  mutable size_t unindexed_ = 0;
  bool large_ = false;
  bool intact_ = true;
};

/// Drops every rule that another replaces, and sorts the rest by what they save. A noisy pool is too large to
/// do that on each addition.
void sift(std::vector<const Candidate*>& rules, const Objective& objective, const std::stop_token& stop);

}  // namespace musper::combine
