#include "eval/table.hpp"

#include <algorithm>
#include <numeric>

namespace musper::eval {

Index::Index(const TupleSet& rows, ArgSet mode)
    : keys_(std::popcount(mode)), width_(rows.width() - keys_.width()) {
  if (keys_.width() == 1 && rows.size() > 0) {
    const int column = std::countr_zero(mode);
    Term highest = lowest_ = rows[0][column];
    for (size_t row = 0; row < rows.size(); ++row) {
      lowest_ = std::min(lowest_, rows[row][column]);
      highest = std::max(highest, rows[row][column]);
    }
    if (highest - lowest_ < 4096 + 32 * rows.size()) dense_keys_ = highest - lowest_ + 1;
  }
  std::vector<uint32_t> groups(rows.size());
  starts_.resize(dense_keys_);
  size_t keys = 0;
  Tuple key{};
  for (size_t row = 0; row < rows.size(); ++row) {
    project(rows[row], rows.width(), mode, key.data());
    groups[row] = is_dense() ? key[0] - lowest_ : keys_.insert(key.data()).first;
    if (groups[row] == starts_.size()) starts_.push_back(0);
    keys += starts_[groups[row]] == 0 ? 1 : 0;
    widest_ = std::max(widest_, ++starts_[groups[row]]);
  }
  fanout_ = keys == 0 ? 0 : static_cast<double>(rows.size()) / static_cast<double>(keys);
  starts_.push_back(0);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  values_.resize(rows.size() * width_);
  for (size_t row = rows.size(); row-- > 0;) {
    project(rows[row], rows.width(), ~mode, values_.data() + --starts_[groups[row]] * width_);
  }
}

}  // namespace musper::eval
