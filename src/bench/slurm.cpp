#include "bench/slurm.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace musper::bench {

std::string slurm_script(const std::string& command, const std::vector<size_t>& numbers, Limits limits) {
  // Slurm's default MaxArraySize allows the indexes 0 to 1000, so a larger sweep has several runs in each.
  constexpr size_t most_indexes = 1000;
  const size_t runs_each = (numbers.size() + most_indexes - 1) / most_indexes;
  const size_t indexes = (numbers.size() + runs_each - 1) / runs_each;
  // A run may overstay by some seconds, and its program is then scored twice, for at most as long again.
  constexpr double year = 365 * 24 * 3600;
  const double seconds_each = limits.seconds + 10 + 2 * std::max(60.0, limits.seconds);
  const double minutes = std::ceil(std::min(year, static_cast<double>(runs_each) * seconds_each) / 60);
  constexpr uint64_t usual_megabytes = 2048;
  constexpr uint64_t headroom_megabytes = 512;
  const uint64_t megabytes = limits.bytes == 0 ? usual_megabytes : (limits.bytes >> 20U) + headroom_megabytes;
  return fmt::format(R"(#!/bin/bash
#SBATCH --job-name=musper
#SBATCH --array=0-{}
#SBATCH --cpus-per-task=2
#SBATCH --time={:.0f}
#SBATCH --mem={}M
runs=({})
status=0
for run in "${{runs[@]:SLURM_ARRAY_TASK_ID*{each}:{each}}}"; do
  ({command} ${{SLURM_CPUS_PER_TASK:+--threads "$SLURM_CPUS_PER_TASK"}} --job "$run") || status=1
done
exit $status
)",
                     indexes - 1, minutes, megabytes, fmt::join(numbers, " "), fmt::arg("each", runs_each),
                     fmt::arg("command", command));
}

}  // namespace musper::bench
