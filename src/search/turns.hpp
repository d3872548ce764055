#pragma once

#include "search/loop.hpp"

namespace musper::search {

/// How many hypotheses each loop examines in a round.
std::vector<size_t> turns_of(std::span<const Loop> loops);

}  // namespace musper::search
