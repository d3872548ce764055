#pragma once

#include <stop_token>

#include "musper/error.hpp"

namespace musper {

/// Every loop that can run long calls this, so that a timeout unwinds any phase.
inline void throw_if_stopped(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

}  // namespace musper
