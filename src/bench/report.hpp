#pragma once

#include "bench/summary.hpp"

namespace musper::bench {

/// One line for each learner: tasks finished, and the first learner's speed-up over it.
std::string overview(const Summary& summary);

/// The overview, and each measure by domain and by task.
std::string markdown_report(const Summary& summary);

}  // namespace musper::bench
