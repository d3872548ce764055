#pragma once

#include "search/roster.hpp"

namespace musper::search {

/// About how many steps its usual turn takes.
double weight_of(const OpenLoop& loop);

/// The length of each loop's turn in a round. `threads` are by rank, and families keep `busy` of them
/// occupied.
std::vector<Turn> turns_of(std::span<const OpenLoop* const> loops, std::span<const size_t> threads,
                           size_t busy);

}  // namespace musper::search
