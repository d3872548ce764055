#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// For learning from positives alone (Muggleton, 1996): draws each target's unlabelled atoms. An argument's
/// values are those of the predicate that is named like its type, or else those in the positives. The draw is
/// the same on every run. Throws InputError.
void sample_unlabelled(TaskFiles& task, prolog::Consulter& consulter, Warnings& warnings);

}  // namespace musper
