#pragma once

#include <stdexcept>
#include <string>

#include "musper/export.hpp"

namespace musper {

/// Bad input: a task file, a program or an option. `what()` reads "file:line: cause".
class MUSPER_API InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(const std::string& file, int line, const std::string& cause)
      : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause),
        file_(file),
        line_(line) {}

  /// Empty if no file is at fault.
  [[nodiscard]] const std::string& file() const { return file_; }
  /// From 1; 0 if no one line is at fault.
  [[nodiscard]] int line() const { return line_; }

 private:
  std::string file_;
  int line_ = 0;
};

/// Thrown by work that has no partial result, such as loading a task, when its stop token fires.
class MUSPER_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}

 protected:
  explicit Cancelled(const std::string& cause) : std::runtime_error(cause) {}
};

/// Thrown by loading a task when it reaches the memory limit.
class MUSPER_API OutOfMemory : public Cancelled {
 public:
  OutOfMemory() : Cancelled("out of memory while reading the task") {}
};

}  // namespace musper
