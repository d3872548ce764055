#pragma once

#include <bit>
#include <boost/container/small_vector.hpp>
#include <cstdint>

#include "logic/id_table.hpp"

namespace musper {

/// Calls `visit` with the position of each set bit, lowest first.
template <class Visit>
void for_each_bit(uint64_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

/// A set of small numbers, most often of examples. Unlike boost::dynamic_bitset it counts intersections
/// without building them and keeps small sets off the heap.
class Bitset {
 public:
  Bitset() = default;
  explicit Bitset(size_t size, bool full = false) : size_(size), words_((size + 63) / 64, 0) {
    if (full) set_from(0);
  }

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] std::span<const uint64_t> words() const { return {words_.data(), words_.size()}; }
  std::span<uint64_t> words() { return {words_.data(), words_.size()}; }
  [[nodiscard]] bool test(size_t bit) const { return (words_[bit / 64] >> (bit % 64) & 1U) != 0; }
  void set(size_t bit) { words_[bit / 64] |= 1ULL << (bit % 64); }
  /// Sets `first` and every later bit.
  void set_from(size_t first) {
    if (first >= size_) return;
    words_[first / 64] |= ~0ULL << (first % 64);
    for (size_t i = first / 64 + 1; i < words_.size(); ++i) words_[i] = ~0ULL;
    if (size_ % 64 != 0) words_.back() &= ~0ULL >> (64 - size_ % 64);
  }
  void reset(size_t bit) { words_[bit / 64] &= ~(1ULL << (bit % 64)); }
  void clear() { std::fill(words_.begin(), words_.end(), 0); }

  [[nodiscard]] bool none() const {
    return std::all_of(words_.begin(), words_.end(), [](uint64_t word) { return word == 0; });
  }
  [[nodiscard]] int count() const { return count_common(*this); }
  [[nodiscard]] int count_common(const Bitset& other) const;
  /// How many members `other` lacks.
  [[nodiscard]] int count_outside(const Bitset& other) const;
  [[nodiscard]] bool subset_of(const Bitset& other) const {
    for (size_t i = 0; i < words_.size(); ++i) {
      if ((words_[i] & ~other.words_[i]) != 0) return false;
    }
    return true;
  }

  Bitset& operator|=(const Bitset& other) {
    for (size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
    return *this;
  }
  Bitset& operator&=(const Bitset& other) {
    for (size_t i = 0; i < words_.size(); ++i) words_[i] &= other.words_[i];
    return *this;
  }
  Bitset& operator-=(const Bitset& other) {
    for (size_t i = 0; i < words_.size(); ++i) words_[i] &= ~other.words_[i];
    return *this;
  }
  friend Bitset operator|(Bitset a, const Bitset& b) { return a |= b; }
  friend Bitset operator&(Bitset a, const Bitset& b) { return a &= b; }
  friend Bitset operator-(Bitset a, const Bitset& b) { return a -= b; }
  bool operator==(const Bitset& other) const { return words_ == other.words_; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (size_t i = 0; i < words_.size(); ++i) {
      for_each_bit(words_[i], [&](int bit) { visit(64 * i + static_cast<size_t>(bit)); });
    }
  }

  struct Hash {
    size_t operator()(const Bitset& set) const {
      uint64_t hash = 1;
      for (const uint64_t word : set.words_) hash = mix(mix(hash, word), word >> 32U);
      return hash;
    }
  };

 private:
  size_t size_ = 0;
  boost::container::small_vector<uint64_t, 4> words_;
};

/// The numbers below `count` for which `holds` does.
template <class Holds>
Bitset those_where(size_t count, Holds holds) {
  Bitset found(count);
  const std::span<uint64_t> words = found.words();
  for (size_t at = 0; at < count; ++at) words[at / 64] |= static_cast<uint64_t>(holds(at)) << (at % 64);
  return found;
}

}  // namespace musper
