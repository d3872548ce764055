#include "logic/machine_limits.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <vector>

#include "logic/text.hpp"

namespace musper {
namespace {

uint64_t page_bytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

/// The folders of this process's control group and of those above it, in both versions of the hierarchy.
std::vector<std::filesystem::path> control_groups(const std::filesystem::path& root,
                                                  const std::string& controller) {
  std::vector<std::filesystem::path> folders{root / "sys/fs/cgroup", root / "sys/fs/cgroup" / controller};
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "number:controllers:group", with no controllers in version 2.
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = "," + line.substr(first + 1, second - first - 1) + ",";
    if (controllers != ",," && controllers.find("," + controller + ",") == std::string::npos) continue;
    std::filesystem::path folder = folders[controllers == ",," ? 0 : 1];
    for (const std::string_view step : words(std::string_view(line).substr(second + 1), '/'))
      folders.push_back(folder /= step);
  }
  return folders;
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
  uint64_t least = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  for (const std::filesystem::path& group : control_groups(root, "memory")) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      if (uint64_t limit = 0; std::ifstream(group / file) >> limit) least = std::min(least, limit);
    }
  }
  return least;
}

int available_cores(const std::filesystem::path& root) {
  cpu_set_t allowed;
  // The call fails on a machine with more cores than the set can hold.
  double least = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  for (const std::filesystem::path& group : control_groups(root, "cpu")) {
    double quota = 0;
    double period = 0;
    const bool known = std::ifstream(group / "cpu.max") >> quota >> period ||
                       (std::ifstream(group / "cpu.cfs_quota_us") >> quota &&
                        std::ifstream(group / "cpu.cfs_period_us") >> period);
    if (known && quota > 0 && period > 0) least = std::min(least, std::ceil(quota / period));
  }
  return static_cast<int>(least);
}

}  // namespace musper
