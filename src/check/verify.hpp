#pragma once

#include "check/claim.hpp"
#include "task/files.hpp"

namespace musper::check {

/// Checks the proof in a folder. The task must have been read with the claim's bounds. Throws Rejected,
/// InputError or Cancelled.
void verify(const TaskFiles& task, const Claim& claim, const std::filesystem::path& folder,
            const std::stop_token& stop = {});

}  // namespace musper::check
