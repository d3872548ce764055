#include "logic/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "logic/text.hpp"

namespace musper {
namespace {

uint64_t page_bytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

/// The least limit on the way from the root of a hierarchy down to a group.
uint64_t least_limit(std::filesystem::path folder, std::string_view group, const char* file) {
  uint64_t least = UINT64_MAX;
  std::vector<std::string_view> steps = words(group, '/');
  steps.insert(steps.begin(), ".");
  for (const std::string_view step : steps) {
    folder /= step;
    if (uint64_t limit = 0; std::ifstream(folder / file) >> limit) least = std::min(least, limit);
  }
  return least;
}

}  // namespace

uint64_t resident_bytes(pid_t process) {
  uint64_t mapped = 0;
  uint64_t resident = 0;
  std::ifstream(process == getpid() ? "/proc/self/statm" : "/proc/" + std::to_string(process) + "/statm") >>
      mapped >> resident;
  return resident * page_bytes();
}

uint64_t available_bytes(const std::filesystem::path& root) {
  std::string unified;
  std::string legacy;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "number:controllers:group", with no controllers in version 2.
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = "," + line.substr(first + 1, second - first - 1) + ",";
    if (controllers == ",,") unified = line.substr(second + 1);
    if (controllers.find(",memory,") != std::string::npos) legacy = line.substr(second + 1);
  }
  return std::min({static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes(),
                   least_limit(root / "sys/fs/cgroup", unified, "memory.max"),
                   least_limit(root / "sys/fs/cgroup/memory", legacy, "memory.limit_in_bytes")});
}

}  // namespace musper
