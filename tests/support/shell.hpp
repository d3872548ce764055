#pragma once

#include <filesystem>
#include <string>

namespace testing_support {

namespace fs = std::filesystem;

/// A folder that lasts as long as the object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const fs::path& path() const { return path_; }
  void write(const fs::path& name, const std::string& content) const;
  [[nodiscard]] std::string read(const fs::path& name) const;
  void write_task(const fs::path& name, const std::string& background, const std::string& examples,
                  const std::string& bias) const;

  struct Run {
    int status = 0;
    std::string out;
    std::string err;
  };
  /// Runs a shell command in the folder, with the built programs on the path and $DATA set to data/.
  [[nodiscard]] Run run(const std::string& command) const;
  [[nodiscard]] bool has_program(const std::string& name) const {
    return run("command -v " + name).status == 0;
  }

 private:
  fs::path path_;
};

fs::path source_folder();

}  // namespace testing_support
