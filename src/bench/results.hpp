#pragma once

#include "bench/record.hpp"

namespace musper::bench {

/// The records in a results file, or in a sweep's folder with those of its separate jobs. Throws InputError.
Records read_results(const std::filesystem::path& place);

/// Adds the records that are new. Throws InputError if a run is there already with other settings.
void merge(Records& records, const Records& more);

/// Recorded times as a learner called "baseline", for the tasks of `measured`. The file is the results of an
/// earlier sweep, of which the first learner counts, or a tab-separated table with a `task` column, perhaps
/// a `suite` column, and `column`. Throws InputError.
Records read_baseline(const std::filesystem::path& path, const std::optional<std::string>& column,
                      const Records& measured);

}  // namespace musper::bench
