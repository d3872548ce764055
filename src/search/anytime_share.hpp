#pragma once

#include <algorithm>
#include <cstdint>

namespace musper::search {

/// How many steps the anytime search may have taken, given how many the exact search has.
///
/// It gets none while the exact search may still finish in a moment, which most do. After that it keeps pace,
/// until it has gone without an improvement for as long as it took to find the last one and more; then it
/// gets only a small share. Under --join the exact search seldom finishes, so the anytime search leads.
inline uint64_t anytime_share(uint64_t exact_steps, uint64_t improved_at, bool join) {
  constexpr uint64_t moment = 60'000'000;
  constexpr uint64_t patience = 150'000'000;
  if (join) return exact_steps < moment / 8 ? 0 : 8 * exact_steps;
  if (exact_steps < moment) return 0;
  return std::min(exact_steps, patience + 3 * improved_at + exact_steps / 8);
}

}  // namespace musper::search
