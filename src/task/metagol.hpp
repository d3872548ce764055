#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// Runs a Metagol file. Its first call of `learn` or `learn_seq` gives the examples, and its metarules,
/// body_preds and settings the bias. Throws InputError.
void consult_metagol(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                     const LoadOptions& options, Warnings& warnings);

}  // namespace musper
