#include "logic/bitset.hpp"

#include "logic/vectorise.hpp"

namespace musper {
namespace {

MUSPER_VECTORISED int count_masked(const uint64_t* a, const uint64_t* b, uint64_t flip, size_t words) {
  int count = 0;
  for (size_t i = 0; i < words; ++i) count += std::popcount(a[i] & (b[i] ^ flip));
  return count;
}

}  // namespace

int Bitset::count_common(const Bitset& other) const {
  return count_masked(words_.data(), other.words_.data(), 0, words_.size());
}

int Bitset::count_outside(const Bitset& other) const {
  return count_masked(words_.data(), other.words_.data(), ~0ULL, words_.size());
}

}  // namespace musper
