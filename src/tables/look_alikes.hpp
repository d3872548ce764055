#pragma once

#include "tables/dataset.hpp"

namespace musper::tables {

/// Warns if two of a column's categories differ only in case, accents, the width of their letters, or a final
/// full stop. They stay apart, since `a` and `A` may well be two codes, and since SQL would tell them apart.
void warn_of_look_alikes(const RawTable& table, const RawColumn& column,
                         const std::vector<std::string>& categories, Warnings& warnings);

}  // namespace musper::tables
