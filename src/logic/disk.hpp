#pragma once

#include <map>

#include "logic/source.hpp"

namespace musper {

/// All that loading a task asks of the file system. A process that has none of the files can load the task
/// too, from a record of the answers.
class Disk {
 public:
  struct Record {
    std::map<std::string, std::string> texts;
    std::map<std::string, std::filesystem::file_type> types;
    std::map<std::string, std::string> absolute_paths;
    std::map<std::string, std::string> identities;
  };

  /// The real one. It adds its answers to `record`, if there is one.
  explicit Disk(Record* record = nullptr) : written_(record) {}
  static Disk replaying(const Record& record) {
    Disk disk;
    disk.replayed_ = &record;
    return disk;
  }

  // A replay throws std::runtime_error for a question that is not in the record.

  /// As read_source.
  Source read(const std::filesystem::path& path, Warnings& warnings) const;
  [[nodiscard]] std::filesystem::file_type type_of(const std::filesystem::path& path) const;
  [[nodiscard]] bool has(const std::filesystem::path& path) const {
    return exists(std::filesystem::file_status(type_of(path)));
  }
  [[nodiscard]] bool has_file(const std::filesystem::path& path) const {
    return type_of(path) == std::filesystem::file_type::regular;
  }
  [[nodiscard]] std::filesystem::path absolute(const std::filesystem::path& path) const;
  /// The same for all paths to one file.
  [[nodiscard]] std::filesystem::path identity(const std::filesystem::path& path) const;

 private:
  template <class Answer, class Ask>
  Answer answer(std::map<std::string, Answer> Record::*kind, const std::filesystem::path& path,
                Ask ask) const;

  Record* written_ = nullptr;
  const Record* replayed_ = nullptr;
};

}  // namespace musper
