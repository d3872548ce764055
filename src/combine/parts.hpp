#pragma once

#include <functional>
#include <stop_token>

#include "combine/candidate.hpp"

namespace musper::combine {

/// A tested program as a part of joined rules. It may entail any number of negatives.
struct Part {
  Program program;
  Bitset positives;
  Bitset negatives;
  int cost = 0;
  /// Besides the head's variables.
  Usage usage;
  uint64_t signature = 0;
};

/// The parts found so far. Of those that entail the same examples and fit the same places, only the cheapest
/// is kept. A part that is dominated as a rule, or is inconsistent, stays: a joined rule may need it.
class PartPool {
 public:
  explicit PartPool(const Space& space) : space_(space) {}

  void add(Candidate tested);
  /// Keeps the half that covers the most positives for its cost.
  void halve();
  [[nodiscard]] const std::vector<Part>& members() const { return members_; }
  [[nodiscard]] size_t bytes() const;

 private:
  void insert(Part part);

  const Space& space_;
  std::vector<Part> members_;
  IdTable index_;
};

/// Some parts, and the examples that all of them entail.
struct Conjunction {
  Conjunction(size_t positive_count, size_t negative_count)
      : positives(positive_count, true), negatives(negative_count, true) {}

  void add(const Part& part);
  /// As a candidate: an ordinary rule if it is within the bounds and `admits` it, or else a joined one.
  /// Nothing if the parts do not make a rule.
  [[nodiscard]] std::optional<Candidate> candidate(const Space& space,
                                                   const std::function<bool(const Rule&)>& admits) const;

  std::vector<const Part*> parts;
  Bitset positives;
  Bitset negatives;
  /// Of the joined rule, head included.
  int size = 1;
  Usage usage;
};

}  // namespace musper::combine
