#pragma once

#include "api/task_parts.hpp"
#include "musper/options.hpp"

// LearnOptions::proof. The options must be settled.
namespace musper {

/// Before the search. Throws InputError if the task cannot be certified, or the folder cannot be used.
void prepare_proof(const Task::Parts& task, const LearnOptions& options, const std::filesystem::path& folder);

/// Gives Result::proof.
std::string certify(const Task::Parts& task, const LearnOptions& options, const std::filesystem::path& folder,
                    const Result& result, double seconds);

}  // namespace musper
