#pragma once

#include "combine/set_cover.hpp"
#include "logic/ground_rule.hpp"

namespace musper::combine {

/// Chooses the smallest set of rules that derives all the positives, each from ones derived before it.
///
/// That is set cover, except that `near(A,B):- near(B,A).` may cover every positive and yet derive none. Such
/// a cover has an *unfounded set*, here {near(a,b), near(b,a)}: each of its instances that concludes a member
/// has a member for a premise. But some member is derived first, so any answer has a rule that *supports* the
/// set from outside. The set so becomes one more element to cover, until the smallest cover is founded.
class FoundedCover {
 public:
  explicit FoundedCover(size_t positives) : positives_(positives), concluded_(positives) {}

  /// Rules are numbered as they are added.
  void add(GroundRule rule);
  /// Of at most `most_size` literals. What it learns is kept for the next attempt.
  CoverAttempt smallest(int most_size, uint64_t most_steps, const std::stop_token& stop);

  /// By rule, its size and the positives that it concludes.
  [[nodiscard]] const std::vector<Candidate>& conclusions() const { return conclusions_; }
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  struct Unfounded {
    Bitset members;
    /// Of the first `rules_seen` rules.
    std::vector<uint32_t> supporters = {};
    size_t rules_seen = 0;
  };

  /// Nothing if no rule covers some element.
  std::optional<std::vector<Candidate>> columns(const std::stop_token& stop);
  bool supports(size_t rule, const Bitset& members);
  void derive(const Selection& rules, Bitset& derived, const std::stop_token& stop);
  Bitset unfounded_around(uint32_t& positive, const Selection& rules, const Bitset& among);
  /// False if the rules derive all the positives.
  bool note_unfounded(const Selection& rules, const std::stop_token& stop);

  size_t positives_;
  std::vector<GroundRule> rules_;
  std::vector<Candidate> conclusions_;
  Bitset concluded_;
  std::vector<Unfounded> unfounded_;
  size_t bytes_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace musper::combine
