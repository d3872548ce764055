#pragma once

#include "bench/process.hpp"
#include "bench/record.hpp"

namespace musper::bench {

/// A column of the report: musper with some flags, or another program.
struct Learner {
  std::string name;
  /// musper's flags, or a peer's whole command with `{task}` in it. Both are read by the shell.
  std::string arguments;
  bool peer = false;
};

/// One run that a sweep asks for.
struct Trial {
  /// The task's, or Aleph's or Metagol's file.
  std::filesystem::path folder;
  bool noisy = false;
  Learner learner;
  Limits limits;
  /// With what identifies the run filled in.
  Record record;
  /// 0 for every core.
  int threads = 0;
};

/// Whether it is a folder with a bias.pl, Aleph's STEM.b with its STEM.f, or a Prolog file with a metarule.
bool is_task(const std::filesystem::path& path);

/// The tasks at or below `suite`, in order, each with its name. Throws InputError.
std::map<std::string, std::filesystem::path> find_tasks(const std::filesystem::path& suite);

/// A digest of the names and contents of the Prolog files in and below the task's folder.
std::string fingerprint(const std::filesystem::path& task);

/// Runs the learner, and scores its program on the training and held-out examples. Its output goes to a file
/// in `logs`. Throws Cancelled.
Record run_trial(const Trial& trial, const std::filesystem::path& logs, const std::stop_token& stop);

std::filesystem::path own_program();

}  // namespace musper::bench
