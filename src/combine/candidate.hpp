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
  /// Its size + FN + FP lies this far below the empty program's.
  [[nodiscard]] int saving() const { return tp - fp - size; }

  Program program;
  /// Further rules for the target, under --join.
  std::vector<JoinedRule> joined;
  Bitset positives;
  Bitset negatives;
  int size = 0;
  int tp = 0;
  int fp = 0;
};

/// What counts as a better program.
struct Objective {
  /// Size + FN + FP. Otherwise, of the consistent programs, the most positives and then the least size.
  bool noisy = false;
  /// Every optimal program is wanted, so what merely ties may not be pruned.
  bool ties = false;

  /// Negative if `a` is better, zero for a tie.
  [[nodiscard]] int compare(const Candidate& a, const Candidate& b) const {
    if (noisy) return b.saving() - a.saving();
    return a.tp != b.tp ? b.tp - a.tp : a.size - b.size;
  }
  /// How much a replacement must save before the thing it replaces can go.
  [[nodiscard]] int margin() const { return ties ? 1 : 0; }

  /// Whether any union of rules that holds a rule with these examples and this size does at least as well
  /// with `rival` in its place.
  [[nodiscard]] bool replaces(const Candidate& rival, const Bitset& positives, const Bitset& negatives,
                              int size) const {
    const int slack = size - rival.size - margin();
    if (slack < 0) return false;
    if (!noisy) return positives.subset_of(rival.positives);
    const int lost = positives.count_outside(rival.positives);
    return lost <= slack && lost + rival.negatives.count_outside(negatives) <= slack;
  }
  [[nodiscard]] bool replaces(const Candidate& rival, const Candidate& rule) const {
    const int slack = noisy ? rule.size - rival.size : 0;
    return rule.tp - rival.tp <= slack && rival.fp - rule.fp <= slack &&
           replaces(rival, rule.positives, rule.negatives, rule.size);
  }
};

}  // namespace musper::combine
