#pragma once

#include "task/files.hpp"

namespace musper {

/// Has SWI-Prolog load the files, and passes on its errors as warnings.
void report_swipl_errors(TaskFiles& task, Warnings& warnings, const std::stop_token& stop);

/// Takes from SWI-Prolog what the engine could not load: the examples, and the body predicates that are
/// facts. The other body predicates are left to SWI-Prolog. Gives the pos/1 and neg/1 facts.
std::vector<prolog::Clause> load_through_swipl(TaskFiles& task, const std::stop_token& stop);

/// Leaves to SWI-Prolog the body predicates whose calls the engine might refuse.
void delegate_to_swipl(TaskFiles& task);

}  // namespace musper
