#include "eval/rows.hpp"

#include <array>

#include "logic/tuning.hpp"
#include "logic/vectorise.hpp"

namespace musper::eval {
namespace {

/// Transposes 64 by 64 bits, by swapping ever smaller blocks.
MUSPER_VECTORISED void transpose(uint64_t* square) {
  uint64_t any = 0;
  for (unsigned row = 0; row < 64; ++row) any |= square[row];
  if (any == 0) return;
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

MUSPER_VECTORISED size_t find_most_passing(const Rows& rows, const uint64_t* tests) {
  size_t best = 0;
  int most = -1;
  for (size_t row = 0; row < rows.size(); ++row) {
    int count = 0;
    for (size_t word = 0; word < rows.words(); ++word)
      count += std::popcount(rows.passed(row)[word] & tests[word]);
    best = count > most ? row : best;
    most = std::max(most, count);
  }
  return best;
}

/// Bit i: the examples with a row that passes test i of this word weigh enough.
MUSPER_VECTORISED uint64_t weighty_tests(const Rows& rows, size_t word, const uint32_t* weights,
                                         uint32_t least) {
  std::array<uint32_t, 64> sums{};
  for (size_t row = 0; row < rows.size();) {
    const uint32_t example = rows.example(row);
    uint64_t passed = 0;
    for (; row < rows.size() && rows.example(row) == example; ++row) passed |= rows.passed(row)[word];
    const uint32_t weight = weights[example];
    const auto low = static_cast<uint32_t>(passed);
    const auto high = static_cast<uint32_t>(passed >> 32U);
#pragma GCC unroll 1
    for (uint32_t test = 0; test < 32; ++test) {
      sums[test] += weight & (0U - (low >> test & 1U));
      sums[test + 32] += weight & (0U - (high >> test & 1U));
    }
  }
  uint64_t enough = 0;
  for (size_t test = 0; test < 64; ++test) enough |= static_cast<uint64_t>(sums[test] >= least) << test;
  return enough;
}

/// Lists a run of the rows that pass and then copies those, because a branch on each would be a coin toss.
template <class Width>
// NOLINTNEXTLINE(readability-non-const-parameter): `to` is written through
size_t copy_passing(const uint64_t* from, size_t rows, Width width, size_t test, uint64_t* to) {
  constexpr size_t run = 256;
  std::array<const uint64_t*, run> passing;  // filled below
  size_t kept = 0;
  for (size_t start = 0; start < rows; start += run) {
    size_t count = 0;
    const uint64_t* const end = from + std::min(run, rows - start) * width;
#pragma GCC unroll 4
    for (; from != end; from += width) {
      passing[count] = from;
      count += from[1 + test / 64] >> (test % 64) & 1U;
    }
    for (size_t at = 0; at < count; ++at, to += width) {
      for (size_t cell = 0; cell < width; ++cell) to[cell] = passing[at][cell];
    }
    kept += count;
  }
  return kept;
}

template <class Width>
bool is_within(const uint64_t* row, const uint64_t* other, Width width) {
  uint64_t beyond = 0;
  for (size_t cell = 1; cell < width; ++cell) beyond |= row[cell] & ~other[cell];
  return beyond == 0;
}

/// Moves each example's maximal rows to the front, and gives their number. It stops comparing once most stay.
template <class Width>
// NOLINTNEXTLINE(readability-non-const-parameter): `cells` is written through
size_t move_maximal(uint64_t* cells, size_t rows, Width width, const uint64_t* tests) {
  uint64_t* first = cells;
  uint64_t* end = cells;
  for (uint64_t* row = cells; row != cells + rows * width; row += width) {
    if (first != end && (first[0] != row[0] || first + tuning::rows_compared * width == end)) {
      first = end;
      if (2 * (end - cells) > row - cells) {
        end = end == row ? cells + rows * width : std::copy(row, cells + rows * width, end);
        break;
      }
    }
    for (size_t cell = 1; cell < width; ++cell) row[cell] &= tests[cell - 1];
    const uint64_t* rival = end;
    while (rival != first && !is_within(row, rival - size_t{width}, width)) rival -= width;
    if (rival != first) continue;
    uint64_t* kept = first;
    for (const uint64_t* old = first; old != end; old += width) {
      const bool stays = !is_within(old, row, width);
      for (size_t cell = 0; cell < width; ++cell) kept[cell] = old[cell];
      kept += stays ? size_t{width} : 0;
    }
    for (size_t cell = 0; cell < width; ++cell) kept[cell] = row[cell];
    end = kept + size_t{width};
  }
  return static_cast<size_t>(end - cells) / width;
}

/// Some rows as bits.
using Lanes = std::array<uint64_t, 4>;

/// Drops the rows of which some row in `passing` passes all the tests. That has those rows by test.
// NOLINTNEXTLINE(readability-non-const-parameter): `cells` is written through
MUSPER_VECTORISED size_t move_uncovered(uint64_t* cells, size_t rows, size_t words, const Lanes* passing) {
  uint64_t* kept = cells;
  for (const uint64_t* row = cells; row != cells + rows * (words + 1); row += words + 1) {
    Lanes left = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    for (size_t word = 0; word < words; ++word) {
      for (uint64_t tests = row[1 + word]; tests != 0; tests &= tests - 1) {
        const Lanes& own = passing[64 * word + static_cast<size_t>(std::countr_zero(tests))];
        for (size_t lane = 0; lane < left.size(); ++lane) left[lane] &= own[lane];
      }
    }
    if ((left[0] | left[1] | left[2] | left[3]) != 0) continue;
    for (size_t cell = 0; cell <= words; ++cell) *kept++ = row[cell];
  }
  return static_cast<size_t>(kept - cells) / (words + 1);
}

/// Calls `work` with the number of cells in a row, as a constant where it is small.
template <class Work>
size_t with_width(size_t words, Work work) {
  switch (words) {
    case 1: return work(std::integral_constant<size_t, 2>());
    case 2: return work(std::integral_constant<size_t, 3>());
    case 3: return work(std::integral_constant<size_t, 4>());
    default: return work(words + 1);
  }
}

}  // namespace

void Rows::select(const Rows& all, size_t test) {
  words_ = all.words_;
  twins_ = all.twins_;
  if (cells_.size() < all.size_ * (words_ + 1)) cells_.resize(all.size_ * (words_ + 1));
  size_ = with_width(words_, [&](auto width) {
    return copy_passing(all.cells_.data(), all.size_, width, test, cells_.data());
  });
}

void Rows::keep_maximal(const TestSet& tests) {
  size_ = with_width(
      words_, [&](auto width) { return move_maximal(cells_.data(), size_, width, tests.words().data()); });
}

void Rows::mark_examples(Bitset& examples) const {
  for (size_t row = 0; row < size_; ++row) examples.set(example(row));
  const std::span<uint64_t> words = examples.words();
  for (const Twin twin : twins())
    words[twin.example / 64] |= (words[twin.original / 64] >> (twin.original % 64) & 1U)
                                << (twin.example % 64);
}

void Rows::drop_within(const Rows& others) {
  constexpr size_t lanes = Lanes().size();
  std::vector<Lanes> passing(64 * words_);
  for (size_t first = 0; first < others.size_ && size_ > 0; first += 64 * lanes) {
    for (size_t word = 0; word < words_; ++word) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        std::array<uint64_t, 64> square{};
        for (size_t row = first + 64 * lane, at = 0; at < 64 && row < others.size_; ++row, ++at)
          square[at] = others.passed(row)[word];
        transpose(square.data());
        for (size_t test = 0; test < 64; ++test) passing[64 * word + test][lane] = square[test];
      }
    }
    size_ = move_uncovered(cells_.data(), size_, words_, passing.data());
  }
}

void Rows::add_twins(std::vector<Twin> twins) {
  if (twins.empty()) return;
  if (twins_) twins.insert(twins.end(), twins_->begin(), twins_->end());
  twins_ = std::make_shared<const std::vector<Twin>>(std::move(twins));
}

void Rows::find_twins() {
  struct Run {
    size_t first = 0;
    size_t count = 0;
  };
  std::vector<Run> originals;
  IdTable numbers;
  std::vector<Twin> found;
  size_t kept = 0;
  for (size_t first = 0, end = 0; first < size_; first = end) {
    uint64_t hash = 1;
    for (; end < size_ && example(end) == example(first); ++end) {
      for (size_t word = 0; word < words_; ++word) hash = mix(hash, passed(end)[word]);
    }
    const uint32_t same = numbers.find(hash = mix(hash, 0), [&](uint32_t number) {
      bool equal = originals[number].count == end - first;
      for (size_t row = first, other = originals[number].first; equal && row < end; ++row, ++other)
        equal = std::equal(passed(row), passed(row) + words_, passed(other));
      return equal;
    });
    if (same != IdTable::none) {
      found.push_back({example(first), example(originals[same].first)});
      continue;
    }
    numbers.insert(hash, static_cast<uint32_t>(originals.size()));
    originals.push_back({kept, end - first});
    if (kept < first) std::copy(passed(first) - 1, passed(end - 1) + words_, &cells_[kept * (words_ + 1)]);
    kept += end - first;
  }
  size_ = kept;
  add_twins(std::move(found));
}

std::vector<uint32_t> Rows::with_twins(std::vector<uint32_t> weights) const {
  for (size_t at = twins().size(); at-- > 0;) weights[twins()[at].original] += weights[twins()[at].example];
  return weights;
}

void Rows::keep_weighty(std::span<const uint32_t> weights, uint32_t least, TestSet& tests) const {
  for (size_t word = 0; word < words_; ++word) {
    if (tests.words()[word] != 0) tests.words()[word] &= weighty_tests(*this, word, weights.data(), least);
  }
}

size_t Rows::most_passing(const TestSet& tests) const {
  return find_most_passing(*this, tests.words().data());
}

void Rows::keep_failed_by(size_t row, TestSet& tests) const {
  for (size_t word = 0; word < words_; ++word) tests.words()[word] &= ~passed(row)[word];
}

void Rows::keep_failed_by_all(TestSet& tests) const {
  for (size_t word = 0; word < words_; ++word) {
    uint64_t left = tests.words()[word];
    for (size_t row = 0; row < size() && left != 0; ++row) left &= ~passed(row)[word];
    tests.words()[word] = left;
  }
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
    const auto cell = [&](uint32_t example) -> uint64_t& {
      return matrix_[example / 64 * stride_ + 64 * word + example % 64];
    };
    for (size_t row = 0; row < rows.size(); ++row) cell(rows.example(row)) |= rows.passed(row)[word] & mask;
    for (const Rows::Twin twin : rows.twins()) cell(twin.example) = cell(twin.original);
    for (size_t block = 0; block < blocks; ++block) transpose(&matrix_[block * stride_ + 64 * word]);
  }
}

}  // namespace musper::eval
