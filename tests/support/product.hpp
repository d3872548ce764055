#pragma once

#include <cstdlib>

#include "musper/musper.hpp"
#include "support/cluster.hpp"
#include "support/small_task.hpp"

namespace reference {

inline musper::Task load(const SmallTask& task, const std::string& more_bias = "",
                         const std::string& more_background = "") {
  musper::TaskOptions options = for_all_ranks();
  options.no_singletons = !task.singletons;
  options.max_literals = task.max_literals;

  return musper::Task::from_text(task.background_text() + more_background, task.examples_text(),
                                 task.bias_text() + more_bias, options);
}

/// For a failure's message.
inline std::string describe(const SmallTask& task, uint32_t seed) {
  return "seed " + std::to_string(seed) + (task.singletons ? "" : ", no singletons") + ", max-literals " +
         std::to_string(task.max_literals) + "\n" + task.background_text() + task.examples_text() +
         task.bias_text();
}

/// How many random tasks to try. MUSPER_TEST_SCALE multiplies it, for a longer hunt.
inline uint32_t seeds(uint32_t usual) {
  const char* scale = std::getenv("MUSPER_TEST_SCALE");
  return scale == nullptr ? usual : static_cast<uint32_t>(usual * std::strtod(scale, nullptr));
}

/// How many of the usual seeds must show something, so that a test is not idle. Too few seeds prove nothing.
inline uint32_t quota(uint32_t usual) { return seeds(100) < 100 ? 0 : seeds(usual); }

}  // namespace reference
