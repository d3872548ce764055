#pragma once

#include "tables/stage.hpp"

namespace musper::tables {

/// Those of the `rows` of the target table for which the rule fires.
Bitset covered_by(const Data& data, const Draft& rule, Bitset rows);

/// The weight of the stage's rows that the rules get wrong.
double errors_of(const Data& data, const Stage& stage, const std::vector<Draft>& rules);

/// On all the rows of the stage: moves each threshold to the middle of its best gap, and drops the conditions
/// and rules that do not earn their `price`. The cost never rises. If `stop` fires, they stay as far as they
/// have come.
void refine(const Data& data, const Stage& stage, double price, std::vector<Draft>& rules,
            const std::stop_token& stop);

}  // namespace musper::tables
