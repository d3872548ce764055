#include "io/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>

#include "musper/error.hpp"

namespace musper::io {

namespace fs = std::filesystem;

OutputFile::OutputFile(const fs::path& path) : name_(path.string()), place_(path) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(name_, 0, "cannot write this file: " + cause);
  };
  if (path.empty()) throw InputError("the name of an output file is empty");
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (is_directory(status)) refuse("it is a folder");
  if (exists(status) && access(path.c_str(), W_OK) != 0) refuse(std::strerror(errno));
  const bool is_stream = name_.starts_with("/dev/std") || name_.starts_with("/dev/fd/");
  if (is_stream || (exists(status) && !is_regular_file(status))) return;
  if (exists(status)) place_ = fs::canonical(path, error);
  draft_ = place_.parent_path() / fmt::format(".{}.{}.draft", place_.filename().string(), getpid());
  if (!std::ofstream(draft_)) refuse(std::strerror(errno));
  fs::remove(draft_, error);
}

OutputFile::~OutputFile() {
  if (std::error_code ignored; !draft_.empty()) fs::remove(draft_, ignored);
}

std::ostream& OutputFile::stream() {
  if (!stream_.is_open())
    stream_.open(draft_.empty() ? place_ : draft_, draft_.empty() ? std::ios::app : std::ios::trunc);
  return stream_;
}

void OutputFile::commit() {
  stream();
  stream_.close();
  std::error_code error(stream_ ? 0 : errno != 0 ? errno : EIO, std::generic_category());
  if (!error && !draft_.empty()) {
    std::error_code ignored;
    if (exists(place_, ignored)) fs::permissions(draft_, fs::status(place_, ignored).permissions(), ignored);
    fs::rename(draft_, place_, error);
  }
  if (error) throw std::runtime_error(fmt::format("{}: cannot write this file: {}", name_, error.message()));
}

void write_file(const fs::path& path, std::string_view content) {
  OutputFile file(path);
  file.stream() << content;
  file.commit();
}

}  // namespace musper::io
