#pragma once

#include "search/roster.hpp"

namespace musper::search {

/// About how many steps its usual turn takes.
double weight_of(const OpenLoop& loop);

/// Each loop's turn in a round.
std::vector<Turn> usual_turns(std::span<const OpenLoop* const> loops);
/// The same, at lengths that keep all threads at work. `threads` are by rank, and families keep `busy` of
/// them occupied.
std::vector<Turn> even_turns(std::span<const OpenLoop* const> loops, std::span<const size_t> threads,
                             size_t busy);

}  // namespace musper::search
