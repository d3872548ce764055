#pragma once

#include <filesystem>
#include <stop_token>
#include <string>

namespace musper::bench {

/// What one run may use.
struct Limits {
  double seconds = 0;
  /// 0 for none.
  uint64_t bytes = 0;
};

/// How a command ended.
struct Exit {
  /// It ended by itself with status 0.
  bool clean = false;
  /// It passed the time limit.
  bool killed = false;
  double seconds = 0;
  double peak_mb = 0;
};

/// Runs a shell command in a process group of its own, with both its outputs going to `log`. Nothing of the
/// group outlives the call. Throws Cancelled.
Exit run_command(const std::string& command, const std::filesystem::path& log, Limits limits,
                 const std::stop_token& stop);

/// The text as one word of a shell command.
std::string shell_word(const std::string& text);

}  // namespace musper::bench
