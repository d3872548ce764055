#pragma once

#include <memory>
#include <vector>

#include "logic/bitset.hpp"

namespace musper::eval {

/// A set of a family's tests, by number.
using TestSet = Bitset;

/// The solutions of a stem on some examples. Of each solution only the set of tests that it passes is kept.
/// An example's rows stand together. A twin of an example has the same rows, which are stored only once.
class Rows {
 public:
  struct Twin {
    uint32_t example = 0;
    uint32_t original = 0;
  };

  explicit Rows(size_t words = 0) : words_(words) {}

  [[nodiscard]] size_t size() const { return size_; }
  /// Gives back the room that `select` took for the rows that it left out.
  void shrink() {
    cells_.resize(size_ * (words_ + 1));
    cells_.shrink_to_fit();
  }
  [[nodiscard]] size_t bytes() const { return 8 * cells_.capacity(); }
  [[nodiscard]] size_t words() const { return words_; }
  [[nodiscard]] const uint64_t* passed(size_t row) const { return cells_.data() + row * (words_ + 1) + 1; }
  [[nodiscard]] uint32_t example(size_t row) const {
    return static_cast<uint32_t>(cells_[row * (words_ + 1)]);
  }

  /// Its number among the values that the table carries. Rows with those must not be compared or made twins.
  [[nodiscard]] uint32_t solution(size_t row) const {
    return static_cast<uint32_t>(cells_[row * (words_ + 1)] >> 32U);
  }

  void add(uint32_t example, const uint64_t* passed, uint32_t solution = 0) {
    const size_t start = size_++ * (words_ + 1);
    if (cells_.size() <= start + words_) cells_.resize(start + start / 4 + 16 * (words_ + 1));
    cells_[start] = uint64_t{solution} << 32U | example;
    for (size_t i = 0; i < words_; ++i) cells_[start + 1 + i] = passed[i];
  }
  void truncate(size_t rows) { size_ = rows; }
  /// Becomes the rows of `all` that pass the test.
  void select(const Rows& all, size_t test);
  /// Appends one of the other's rows.
  void add(const Rows& other, size_t row) { add(other.example(row), other.passed(row), other.solution(row)); }
  /// Drops rows that no set of these tests needs: those that pass only what another of their example does.
  /// Any other test may fail from now on.
  void keep_maximal(const TestSet& tests);
  /// Drops the rows that pass only tests which one of the `others` passes too.
  void drop_within(const Rows& others);
  /// An original may be a twin that was added later, but not one that was added before.
  void add_twins(std::vector<Twin> twins);
  /// Makes twins of the examples that have the same rows.
  void find_twins();
  /// Each original comes before its twins.
  [[nodiscard]] std::span<const Twin> twins() const { return twins_ ? *twins_ : std::span<const Twin>(); }
  /// The weights for `keep_weighty`, in which each original has those of its twins too.
  [[nodiscard]] std::vector<uint32_t> with_twins(std::vector<uint32_t> weights) const;

  /// Sets the examples that have a row.
  void mark_examples(Bitset& examples) const;
  /// Takes away the tests with which the examples that keep a row would weigh less than `least` together.
  void keep_weighty(std::span<const uint32_t> weights, uint32_t least, TestSet& tests) const;
  /// The first row that passes as many of the tests as any does.
  [[nodiscard]] size_t most_passing(const TestSet& tests) const;
  /// Takes away the tests that the row passes, or that any row passes.
  void keep_failed_by(size_t row, TestSet& tests) const;
  void keep_failed_by_all(TestSet& tests) const;
  /// Takes away the tests that every row passes.
  void keep_discriminating(TestSet& tests) const;

  template <class Archive>
  void save(Archive& archive) const {
    const std::span<const uint64_t> used = std::span(cells_).first(size_ * (words_ + 1));
    archive(words_, size_, std::vector(used.begin(), used.end()), twins_);
  }
  template <class Archive>
  void load(Archive& archive) {
    archive(words_, size_, cells_, twins_);
  }

 private:
  size_t words_;
  size_t size_ = 0;
  /// Each row is its solution and example, and then its words. There may be room for more.
  std::vector<uint64_t> cells_;
  std::shared_ptr<const std::vector<Twin>> twins_;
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
