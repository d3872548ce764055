#pragma once

#include <vector>

#include "logic/id_table.hpp"
#include "logic/program.hpp"
#include "logic/terms.hpp"

namespace musper::eval {

/// `count` tuples, one after another, of the values of a call's unbound arguments.
struct Answers {
  const Term* values = nullptr;
  uint32_t count = 0;
};

/// A table of facts grouped by the arguments that one call mode binds.
class Index {
 public:
  Index(const TupleSet& rows, ArgSet mode);

  [[nodiscard]] Answers lookup(const Term* key) const {
    if (is_dense()) return lookup(key[0]);
    const uint32_t group = keys_.find(key);
    return group == IdTable::none ? Answers() : answers_of(group);
  }
  /// Whether it has a single key whose ids lie close together. Then those are the groups, without hashing.
  [[nodiscard]] bool is_dense() const { return dense_keys_ > 0; }
  /// Only if it is.
  [[nodiscard]] Answers lookup(Term key) const {
    return key - lowest_ < dense_keys_ ? answers_of(key - lowest_) : Answers();
  }
  /// The mean and the largest number of answers to a call that has any.
  [[nodiscard]] double fanout() const { return fanout_; }
  [[nodiscard]] uint32_t widest() const { return widest_; }

 private:
  [[nodiscard]] Answers answers_of(uint32_t group) const {
    return {values_.data() + size_t{starts_[group]} * width_, starts_[group + 1] - starts_[group]};
  }

  TupleSet keys_;
  uint32_t dense_keys_ = 0;
  Term lowest_ = 0;
  std::vector<uint32_t> starts_;
  std::vector<Term> values_;
  size_t width_ = 0;
  double fanout_ = 0;
  uint32_t widest_ = 0;
};

/// Copies the values at the given arguments to `out`, and returns how many.
inline size_t project(const Term* tuple, size_t arity, ArgSet args, Term* out) {
  size_t count = 0;
  for (size_t i = 0; i < arity; ++i) {
    if (has_bit(args, static_cast<int>(i))) out[count++] = tuple[i];
  }
  return count;
}

using Tuple = std::array<Term, limits::variables + 1>;

}  // namespace musper::eval
