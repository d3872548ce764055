#pragma once

#include <vector>

#include "logic/bitset.hpp"

namespace musper::eval {

/// A set of a family's tests, by number.
using TestSet = Bitset;

/// The solutions of a stem on some examples. Of each solution only the set of tests that it passes is kept.
/// An example's rows stand together.
class Rows {
 public:
  explicit Rows(size_t words = 0) : words_(words) {}

  [[nodiscard]] size_t size() const { return examples_.size(); }
  [[nodiscard]] size_t bytes() const { return size() * (8 * words_ + 4); }
  [[nodiscard]] size_t words() const { return words_; }
  [[nodiscard]] const uint64_t* passed(size_t row) const { return passed_.data() + row * words_; }
  [[nodiscard]] uint32_t example(size_t row) const { return examples_[row]; }

  void add(uint32_t example, const uint64_t* passed) {
    examples_.push_back(example);
    for (size_t i = 0; i < words_; ++i) passed_.push_back(passed[i]);
  }
  /// Becomes the rows of `all` that pass the test.
  void select(const Rows& all, size_t test);
  /// Sets the examples that have a row.
  void mark_examples(Bitset& examples) const;
  /// Takes away the tests that every row passes.
  void keep_discriminating(TestSet& tests) const;

 private:
  size_t words_;
  std::vector<uint32_t> examples_;
  std::vector<uint64_t> passed_;
};

/// For every test at once, the examples that would keep a row if that test were added.
class CoverageByTest {
 public:
  /// Only the `wanted` tests can be read afterwards.
  void compute(const Rows& rows, size_t examples, const TestSet& wanted);
  /// `out` must have the size of the example set.
  void read(size_t test, Bitset& out) const {
    const std::span<uint64_t> words = out.words();
    for (size_t block = 0; block < words.size(); ++block) words[block] = matrix_[block * stride_ + test];
  }

 private:
  /// By block of 64 examples, then by test.
  std::vector<uint64_t> matrix_;
  size_t stride_ = 0;
};

}  // namespace musper::eval
