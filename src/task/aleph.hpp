#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// Whether a Prolog file is a task for Aleph's SWI-Prolog port, as its directives show.
bool is_aleph_text(std::string_view text);

/// Consults Aleph's STEM.b, or the port's one file, and reads the examples. It makes the task's bias from the
/// modes, determinations and settings. The predicate to learn is that of the first example. Throws
/// InputError.
void consult_aleph(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                   const LoadOptions& options, Warnings& warnings);

}  // namespace musper
