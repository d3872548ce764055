#pragma once

#include <filesystem>

#include "check/claim.hpp"
#include "task/files.hpp"

namespace musper::proof {

/// The second pass. It knows the best program, and refutes each shape with only the pruning that musper-check
/// can follow. The claim is written last, so a folder that has one is whole.
///
/// Throws Cancelled, check::Rejected if the claim cannot be proved, or std::runtime_error if a file cannot be
/// written.
void write_proof(const TaskFiles& task, const check::Claim& claim, const std::string& program,
                 const std::filesystem::path& folder, const std::stop_token& stop);

}  // namespace musper::proof
