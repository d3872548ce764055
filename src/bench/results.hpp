#pragma once

#include <set>

#include "bench/record.hpp"

namespace musper::bench {

/// The records in a results file, or in a sweep's folder with those of its separate jobs. Throws InputError.
Records read_results(const std::filesystem::path& place);

/// Adds the records that are new. Throws InputError if a run is there already with other settings,
/// or on other files.
void merge(Records& records, const Records& more);

void write_records(const std::filesystem::path& path, const Records& records);

/// Moves a sweep's results to outdated.jsonl if their task has been edited since, as the fingerprints of
/// `wanted` show. Gives the names of those tasks.
std::set<std::string> retire_outdated(const std::filesystem::path& folder, const Records& wanted);

/// Recorded times as a learner called "baseline", for the tasks of `measured`. The file is the results of an
/// earlier sweep, of which the first learner counts, or a tab-separated table with a `task` column, perhaps
/// a `suite` column, and `column`. Throws InputError.
Records read_baseline(const std::filesystem::path& path, const std::optional<std::string>& column,
                      const Records& measured);

}  // namespace musper::bench
