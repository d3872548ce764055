#pragma once

#include <stop_token>

#include "learn/candidate.hpp"

namespace musper::learning {

/// The candidates that a best program may be built from.
class Pool {
 public:
  explicit Pool(Objective objective) : objective_(objective) {}

  /// Returns whether it was kept. Its program must be canonical.
  bool add(Candidate candidate);
  /// Drops every member that another replaces. A noisy pool is too large to do that on each addition.
  void sift(const std::stop_token& stop);
  /// Drops the worse half, after which the pool can no longer prove anything optimal.
  void halve();

  [[nodiscard]] const std::vector<Candidate>& members() const { return members_; }
  /// The `count` members that save the most, best first.
  [[nodiscard]] std::vector<const Candidate*> strongest(size_t count) const;
  [[nodiscard]] bool intact() const { return intact_; }
  [[nodiscard]] size_t bytes() const;

 private:
  [[nodiscard]] uint64_t hash(const Candidate& candidate) const;
  void reindex();

  Objective objective_;
  std::vector<Candidate> members_;
  /// Of a noisy pool: the members by their examples, or by their program where ties are kept.
  IdTable index_;
  bool intact_ = true;
};

}  // namespace musper::learning
