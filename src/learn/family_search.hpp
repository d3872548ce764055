#pragma once

#include "learn/job.hpp"

namespace musper::learning {

/// Settles every rule of the job's size in a family, and hands it back if a longer one could be of use.
void search_family(const Context& context, Family family, Findings& findings);

}  // namespace musper::learning
