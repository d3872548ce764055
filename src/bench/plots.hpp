#pragma once

#include "bench/summary.hpp"

namespace musper::bench {

/// SVG: for each learner, how many tasks it finishes within a given time each.
std::string cactus_plot(const Summary& summary);

/// SVG: the first learner's time on each task against each other learner's.
std::string scatter_plot(const Summary& summary);

}  // namespace musper::bench
