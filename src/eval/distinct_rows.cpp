#include "eval/distinct_rows.hpp"

namespace musper::eval {

/// The slot that holds this row, or else the free one where it belongs.
template <class Words>
inline uint32_t& DistinctRows::slot_of(const uint64_t* passed, Words words) {
  uint64_t hash = 1;
  for (size_t word = 0; word < words; ++word) hash = mix(hash, passed[word]);
  const size_t mask = slots_.size() - 1;
  for (size_t at = mix(hash, 0) & mask;; at = (at + 1) & mask) {
    if (slots_[at] < first_number_) return slots_[at];
    const uint64_t* const other = rows_->passed(first_row_ + slots_[at] - first_number_);
    uint64_t differing = 0;
    for (size_t word = 0; word < words; ++word) differing |= passed[word] ^ other[word];
    if (differing == 0) return slots_[at];
  }
}

template <class Words>
void DistinctRows::add(const uint64_t* passed, size_t count, Words words) {
  constexpr size_t slots_per_row = 8;
  for (; count > 0; --count, passed += size_t{words}) {
    uint32_t& slot = slot_of(passed, words);
    if (slot >= first_number_) continue;
    slot = first_number_ + size_++;
    rows_->add(example_, passed);
    if (slots_per_row * size_ <= slots_.size()) continue;
    slots_.assign(4 * slots_.size(), 0);
    for (uint32_t row = 0; row < size_; ++row)
      slot_of(rows_->passed(first_row_ + row), words) = first_number_ + row;
  }
}

void DistinctRows::add(const uint64_t* passed, size_t count) {
  if (rows_->words() == 1) return add(passed, count, std::integral_constant<size_t, 1>());
  add(passed, count, rows_->words());
}

}  // namespace musper::eval
