#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// Makes the targets' clauses in the background knowledge part of every hypothesis, as they are to Aleph.
/// Throws InputError.
void give_background_clauses(TaskFiles& task);

/// The same for the clauses in a text. Any other predicate that it defines joins the background knowledge.
/// Throws InputError.
void consult_given(TaskFiles& task, prolog::Consulter& consulter, const Source& source);

}  // namespace musper
