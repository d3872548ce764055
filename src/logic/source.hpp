#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace musper {

/// Warnings, each of the form "file:line: cause".
using Warnings = std::vector<std::string>;

/// An input as UTF-8 with line feeds, however it was saved.
struct Source {
  std::string name;
  std::string text;
  /// Whether `name` is a path, against which the files that this one loads are found.
  bool on_disk = false;
};

/// Accepts UTF-8, UTF-16, UTF-32 and Windows-1252, with or without a byte-order mark, and any line ends.
Source decode_source(std::string name, std::string bytes, Warnings& warnings);
Source read_source(const std::filesystem::path& path, Warnings& warnings);

}  // namespace musper
