#pragma once

#include "learn/job.hpp"

namespace musper::learning {

/// Settles every rule of the job's size in a family. If no longer rule of it can be of use either, it adds a
/// lesson that rules the family out for good.
void search_family(const Context& context, const Family& family, Findings& findings);

}  // namespace musper::learning
