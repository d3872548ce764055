#pragma once

#include <vector>

#include "bench/process.hpp"

namespace musper::bench {

/// A script for sbatch that runs `command --job N` for each of the numbers, as a job array.
std::string slurm_script(const std::string& command, const std::vector<size_t>& numbers, Limits limits);

}  // namespace musper::bench
