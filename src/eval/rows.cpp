#include "eval/rows.hpp"

#include "logic/vectorise.hpp"

namespace musper::eval {
namespace {

/// Transposes 64 by 64 bits, by swapping ever smaller blocks.
MUSPER_VECTORISED void transpose(uint64_t* square) {
  uint64_t mask = 0xFFFFFFFFULL;
#pragma GCC unroll 6
  for (unsigned width = 32; width != 0; width /= 2) {
    for (unsigned start = 0; start < 64; start += 2 * width) {
      for (unsigned row = start; row < start + width; ++row) {
        const uint64_t swapped = ((square[row] >> width) ^ square[row + width]) & mask;
        square[row] ^= swapped << width;
        square[row + width] ^= swapped;
      }
    }
    mask ^= mask << (width / 2);
  }
}

}  // namespace

void Rows::select(const Rows& all, size_t test) {
  words_ = all.words_;
  examples_.clear();
  passed_.clear();
  const uint64_t* word = all.passed_.data() + test / 64;
  for (size_t row = 0; row < all.size(); ++row) {
    if ((word[row * words_] >> (test % 64) & 1U) != 0) add(all.example(row), all.passed(row));
  }
}

void Rows::mark_examples(Bitset& examples) const {
  for (const uint32_t example : examples_) examples.set(example);
}

void Rows::keep_discriminating(TestSet& tests) const {
  for (size_t word = 0; word < words_; ++word) {
    uint64_t always = tests.words()[word];
    for (size_t row = 0; row < size() && always != 0; ++row) always &= passed(row)[word];
    tests.words()[word] &= ~always;
  }
}

void CoverageByTest::compute(const Rows& rows, size_t examples, const TestSet& wanted) {
  const size_t blocks = (examples + 63) / 64;
  stride_ = 64 * rows.words();
  matrix_.assign(blocks * stride_, 0);
  for (size_t word = 0; word < rows.words(); ++word) {
    const uint64_t mask = wanted.words()[word];
    if (mask == 0) continue;
    for (size_t row = 0; row < rows.size();) {
      const size_t block = rows.example(row) / 64;
      uint64_t* square = matrix_.data() + block * stride_ + 64 * word;
      uint64_t any = 0;
      for (; row < rows.size() && rows.example(row) / 64 == block; ++row) {
        const uint64_t passed = rows.passed(row)[word] & mask;
        square[rows.example(row) % 64] |= passed;
        any |= passed;
      }
      if (any != 0) transpose(square);
    }
  }
}

}  // namespace musper::eval
