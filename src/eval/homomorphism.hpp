#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "eval/problem.hpp"

namespace musper::eval {

/// Looks for a map of constants that takes each fact to a fact, and some positive example to a negative. With
/// the facts `edge(a,b)` and `edge(c,b)`, swapping a and c takes `f(a)` to `f(c)`. Whatever derives the one
/// from those facts then derives the other.
class HomomorphismSearch {
 public:
  /// The background is all tables, and the examples are ground. All calls together take about so many steps.
  HomomorphismSearch(const Problem& problem, int64_t steps);

  /// Whether it finds one that keeps the facts of every predicate but this one.
  bool finds_one_without(PredicateId left_out);

 private:
  /// A fact or an example, with its constants numbered.
  struct Atom {
    PredicateId predicate = 0;
    std::vector<uint32_t> args;
  };
  /// For each constant, those that it may still go to.
  using Images = std::vector<Bitset>;

  Atom numbered(PredicateId predicate, const Term* args);
  [[nodiscard]] static bool may_go_to(const Images& images, const Atom& from, const Atom& to);
  bool propagate(Images& images, std::vector<uint32_t> changed);
  [[nodiscard]] std::vector<uint32_t> linked_to(const Atom& example) const;
  bool complete(const Images& images, std::span<const uint32_t> open);

  const Problem& problem_;
  int64_t steps_left_;
  PredicateId left_out_ = 0;
  std::unordered_map<Term, uint32_t> numbers_;
  /// By predicate, and by each constant that they hold.
  std::vector<std::vector<Atom>> facts_;
  std::vector<std::vector<const Atom*>> holders_;
  std::vector<Atom> positives_;
  std::vector<Atom> negatives_;
};

}  // namespace musper::eval
