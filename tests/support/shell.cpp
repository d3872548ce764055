#include "support/shell.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>

namespace testing_support {

Scratch::Scratch() {
  std::string pattern = (fs::temp_directory_path() / "musper test XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void Scratch::write(const fs::path& name, const std::string& content) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << content;
}

std::string Scratch::read(const fs::path& name) const {
  std::ifstream file(path_ / name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void Scratch::write_task(const fs::path& name, const std::string& background, const std::string& examples,
                         const std::string& bias) const {
  write(name / "bk.pl", background);
  write(name / "exs.pl", examples);
  write(name / "bias.pl", bias);
}

Scratch::Run Scratch::run(const std::string& command) const {
  const std::string line =
      fmt::format("cd '{}' && PATH='{}':$PATH DATA='{}/data' && ({}\n) </dev/null >.out 2>.err",
                  path_.string(), MUSPER_BINARY_DIR, MUSPER_SOURCE_DIR, command);
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

fs::path source_folder() { return MUSPER_SOURCE_DIR; }

}  // namespace testing_support
