#pragma once

#include <filesystem>
#include <fstream>

namespace musper::io {

/// A file that appears whole or not at all: it is written beside its place and then renamed. What is no
/// regular file, such as /dev/stdout or a pipe, is written in place.
class OutputFile {
 public:
  /// Throws InputError if the path cannot be written, so that no result is lost later.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Opened on first use, so that a run that is killed before then leaves nothing behind.
  std::ostream& stream();
  /// Throws std::runtime_error. A replaceable file may then be written again.
  void commit();
  [[nodiscard]] bool is_replaceable() const { return !draft_.empty(); }

 private:
  std::string name_;
  std::filesystem::path place_;
  /// Empty when writing in place.
  std::filesystem::path draft_;
  std::ofstream stream_;
};

void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace musper::io
