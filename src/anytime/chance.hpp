#pragma once

#include <random>

namespace musper::anytime {

/// True in this share of the calls.
inline bool chance(std::mt19937& random, double share) {
  return std::generate_canonical<double, 32>(random) < share;
}

}  // namespace musper::anytime
