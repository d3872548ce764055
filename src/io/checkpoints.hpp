#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "io/output_file.hpp"
#include "musper/result.hpp"

namespace musper::io {

/// Keeps the latest result in a file while the search runs, so that even SIGKILL leaves it. The file is
/// replaced at most once a second, on a thread of its own. Nothing else may use the file for as long as this
/// lives.
class Checkpoints {
 public:
  using Write = std::function<void(std::ostream&, const Result&)>;

  Checkpoints(OutputFile& file, Write write)
      : file_(file),
        write_(std::move(write)),
        thread_([this](const std::stop_token& ended) { work(ended); }) {}

  void post(const Result& result);

 private:
  void work(const std::stop_token& ended);

  OutputFile& file_;
  Write write_;
  std::mutex access_;
  std::condition_variable_any posted_;
  std::optional<Result> unwritten_;
  std::jthread thread_;
};

}  // namespace musper::io
