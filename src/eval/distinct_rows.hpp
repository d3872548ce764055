#pragma once

#include "eval/rows.hpp"

namespace musper::eval {

/// Appends the rows of one example at a time, each once. Going on to the next example costs nothing.
class DistinctRows {
 public:
  void start(Rows& rows, uint32_t example) {
    first_number_ += size_;
    size_ = 0;
    rows_ = &rows;
    first_row_ = rows.size();
    example_ = example;
  }
  /// `passed` has the words of `count` rows.
  void add(const uint64_t* passed, size_t count);
  /// Of this example.
  [[nodiscard]] size_t size() const { return size_; }

 private:
  template <class Words>
  uint32_t& slot_of(const uint64_t* passed, Words words);
  template <class Words>
  void add(const uint64_t* passed, size_t count, Words words);

  Rows* rows_ = nullptr;
  size_t first_row_ = 0;
  uint32_t example_ = 0;
  /// A hash table of rows, which are numbered through all examples. An earlier example's slot is free.
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(256);
  uint32_t first_number_ = 1;
  uint32_t size_ = 0;
};

}  // namespace musper::eval
