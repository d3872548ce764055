#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// Consults Aleph's STEM.b, and makes the task's bias from its modes, determinations and settings. The
/// predicate to learn is that of the first example. Throws InputError.
void consult_aleph(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                   const LoadOptions& options, Warnings& warnings);

}  // namespace musper
