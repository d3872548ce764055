#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

namespace musper {

inline uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL;
  return hash ^ (hash >> 32U);
}

inline uint64_t hash_words(std::span<const uint32_t> words, uint64_t seed = 1) {
  for (const uint32_t word : words) seed = mix(seed, word);
  return seed;
}

/// Quicker than std::hash on names, most of which are short.
inline uint64_t hash_text(std::string_view text, uint64_t seed) {
  seed = mix(seed, text.size());
  for (uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    seed = mix(seed, word);
  }
  uint64_t rest = 0;
  for (const char c : text) rest = rest << 8U | static_cast<unsigned char>(c);
  return mix(mix(seed, rest), 1);
}

/// An open-addressing hash set of ids whose keys live in the owner's flat arrays.
/// The standard containers cost an allocation for each key, which dominates loading and joins.
class IdTable {
 public:
  static constexpr uint32_t none = UINT32_MAX;

  template <class Equal>
  [[nodiscard]] uint32_t find(uint64_t hash, Equal equal) const {
    if (slots_.empty()) return none;
    const auto tag = static_cast<uint32_t>(hash);
    const size_t mask = slots_.size() - 1;
    for (size_t at = tag & mask;; at = (at + 1) & mask) {
      const Slot slot = slots_[at];
      if (slot.id == none || (slot.tag == tag && equal(slot.id))) return slot.id;
    }
  }

  /// The key must be absent.
  void insert(uint64_t hash, uint32_t id) {
    if (2 * ++size_ > slots_.size()) grow();
    place({static_cast<uint32_t>(hash), id});
  }

  /// Takes time in proportion to what was inserted, not to the largest size ever reached.
  void clear() {
    if (size_ == 0) return;
    if (slots_.size() > 16 * std::max(size_, initial_slots)) slots_.resize(initial_slots);
    std::fill(slots_.begin(), slots_.end(), Slot{});
    size_ = 0;
  }

 private:
  struct Slot {
    uint32_t tag = 0;
    uint32_t id = none;
  };
  static constexpr size_t initial_slots = 32;

  void place(Slot slot) {
    const size_t mask = slots_.size() - 1;
    size_t at = slot.tag & mask;
    while (slots_[at].id != none) at = (at + 1) & mask;
    slots_[at] = slot;
  }

  void grow() {
    std::vector<Slot> old(std::max(initial_slots, 2 * slots_.size()));
    old.swap(slots_);
    for (const Slot slot : old) {
      if (slot.id != none) place(slot);
    }
  }

  std::vector<Slot> slots_;
  size_t size_ = 0;
};

/// A set of equally long tuples, numbered in order of insertion.
class TupleSet {
 public:
  explicit TupleSet(size_t width = 0) : width_(width) {}

  [[nodiscard]] size_t width() const { return width_; }
  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] const uint32_t* operator[](size_t id) const { return words_.data() + id * width_; }

  [[nodiscard]] uint32_t find(const uint32_t* tuple) const {
    return find(tuple, hash_words({tuple, width_}));
  }

  /// Returns the tuple's number and whether it is new.
  std::pair<uint32_t, bool> insert(const uint32_t* tuple) {
    const uint64_t hash = hash_words({tuple, width_});
    if (const uint32_t id = find(tuple, hash); id != IdTable::none) return {id, false};
    for (size_t i = 0; i < width_; ++i) words_.push_back(tuple[i]);
    ids_.insert(hash, size_);
    return {size_++, true};
  }

  void reset(size_t width) {
    width_ = width;
    size_ = 0;
    words_.clear();
    ids_.clear();
  }

 private:
  [[nodiscard]] uint32_t find(const uint32_t* tuple, uint64_t hash) const {
    return ids_.find(hash, [&](uint32_t id) {
      const uint32_t* other = (*this)[id];
      for (size_t i = 0; i < width_; ++i) {
        if (other[i] != tuple[i]) return false;
      }
      return true;
    });
  }

  size_t width_;
  uint32_t size_ = 0;
  std::vector<uint32_t> words_;
  IdTable ids_;
};

}  // namespace musper
