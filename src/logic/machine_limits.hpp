#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>

namespace musper {

/// The memory that a process holds; 0 if there is no such process.
uint64_t resident_bytes(pid_t process);

/// The machine's memory, or less if this process's control group or one above it has a limit, as containers
/// and Slurm jobs do. /proc and /sys are looked for under `root`.
uint64_t available_bytes(const std::filesystem::path& root = "/");

/// The cores that this process may run on, or fewer if a control group's quota of time is worth fewer.
int available_cores(const std::filesystem::path& root = "/");

}  // namespace musper
