#pragma once

#include <stop_token>
#include <vector>

#include "combine/candidate.hpp"
#include "combine/objective.hpp"

namespace musper::combine {

/// A lower bound on the cost of any union of the rules, in the objective's whole units, or else `enough` if
/// that is less. Without noise it is for the unions that cover every positive. Throws Cancelled.
///
/// A rule of size 6 that covers 3 positives asks 2 for each. A positive's price is the least that any rule
/// asks, or what it costs to miss. A union pays at least the price of every positive.
double price_bound(const std::vector<Candidate>& rules, const Objective& objective, size_t positives,
                   double enough, const std::stop_token& stop);

}  // namespace musper::combine
