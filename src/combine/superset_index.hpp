#pragma once

#include <array>
#include <vector>

#include "logic/bitset.hpp"

namespace musper::combine {

/// Numbered sets of examples, turned on their side: for each example, which sets hold it. A few ANDs then
/// rule out hundreds of sets as supersets of a given one.
class SupersetIndex {
 public:
  /// It gets the next number.
  void add(const Bitset& set) {
    if (count_ % block_size == 0) blocks_.emplace_back(set.size());
    const size_t place = count_++ % block_size;
    set.for_each([&](size_t example) { blocks_.back()[example][place / 64] |= uint64_t{1} << (place % 64); });
  }
  [[nodiscard]] size_t size() const { return count_; }

  /// Offers `accepts` the numbers of likely supersets, until it takes one. The work has a fixed limit, so a
  /// superset with a high number may be missed.
  template <class Accepts>
  [[nodiscard]] bool any_superset(const Bitset& set, Accepts accepts) const {
    constexpr size_t most_blocks = 512;
    int offers_left = 512;
    const Probes probes = probes_of(set);
    for (size_t block = 0; block < std::min(most_blocks, blocks_.size()) && offers_left > 0; ++block) {
      Lanes left;  // filled below
      left.fill(UINT64_MAX);
      uint64_t any = 1;
      for (auto probe = probes.begin(); any != 0 && probe != probes.end(); ++probe) {
        const Lanes& holding = blocks_[block][*probe];
        any = 0;
        for (size_t lane = 0; lane < left.size(); ++lane) any |= left[lane] &= holding[lane];
      }
      for (size_t lane = 0; any != 0 && lane < left.size(); ++lane) {
        for (uint64_t bits = left[lane]; bits != 0; bits &= bits - 1, --offers_left) {
          const size_t number = block * block_size + 64 * lane + static_cast<size_t>(std::countr_zero(bits));
          if (number < count_ && accepts(number)) return true;
        }
      }
    }
    return false;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(blocks_, count_);
  }

 private:
  using Lanes = std::array<uint64_t, 8>;
  static constexpr size_t block_size = 64 * Lanes().size();
  static constexpr size_t most_probes = 24;
  using Probes = boost::container::small_vector<uint32_t, most_probes>;

  /// Some of the set's examples, from as many of its words as there is room for.
  static Probes probes_of(const Bitset& set) {
    const std::span<const uint64_t> words = set.words();
    const size_t from_each = 1 + most_probes / std::max<size_t>(1, words.size());
    Probes probes;
    for (size_t word = 0; word < words.size(); ++word) {
      const size_t end = std::min(most_probes, probes.size() + from_each);
      for (uint64_t bits = words[word]; bits != 0 && probes.size() < end; bits &= bits - 1)
        probes.push_back(static_cast<uint32_t>(64 * word) + static_cast<uint32_t>(std::countr_zero(bits)));
    }
    return probes;
  }

  /// By block of sets, then by example.
  std::vector<std::vector<Lanes>> blocks_;
  size_t count_ = 0;
};

}  // namespace musper::combine
