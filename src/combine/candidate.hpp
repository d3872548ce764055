#pragma once

#include "logic/bitset.hpp"
#include "logic/joined.hpp"

namespace musper::combine {

/// A tested program and the examples that it entails.
struct Candidate {
  Candidate() = default;
  Candidate(Program rules, Bitset entailed_positives, Bitset entailed_negatives,
            std::vector<JoinedRule> joined_rules = {})
      : program(std::move(rules)),
        joined(std::move(joined_rules)),
        positives(std::move(entailed_positives)),
        negatives(std::move(entailed_negatives)),
        size(size_of(program)),
        tp(positives.count()),
        fp(negatives.count()) {
    for (const JoinedRule& rule : joined) size += size_of(rule);
  }

  /// Becomes the union with rules that call none of its own.
  void add(const Candidate& rules) {
    program.insert(program.end(), rules.program.begin(), rules.program.end());
    joined.insert(joined.end(), rules.joined.begin(), rules.joined.end());
    size += rules.size;
    tp = (positives |= rules.positives).count();
    fp = (negatives |= rules.negatives).count();
  }
  [[nodiscard]] int rules() const { return static_cast<int>(program.size() + joined.size()); }
  /// Roughly.
  [[nodiscard]] size_t bytes() const {
    return sizeof(Candidate) + sizeof(Rule) * program.size() + (positives.size() + negatives.size()) / 8;
  }

  Program program;
  /// Further rules for the target, under --join.
  std::vector<JoinedRule> joined;
  Bitset positives;
  Bitset negatives;
  int size = 0;
  int tp = 0;
  int fp = 0;
};

inline std::vector<const Candidate*> pointers_to(const std::vector<Candidate>& candidates) {
  std::vector<const Candidate*> pointers;
  pointers.reserve(candidates.size());
  for (const Candidate& candidate : candidates) pointers.push_back(&candidate);
  return pointers;
}

/// Of candidates that are much alike.
inline size_t bytes_of(const std::vector<Candidate>& candidates) {
  return candidates.empty() ? 0 : candidates.size() * candidates.back().bytes();
}

}  // namespace musper::combine
