#pragma once

#include "tables/dataset.hpp"

namespace musper::tables {

inline constexpr uint32_t no_row = UINT32_MAX;

/// For each row of one table, a row of another, or `no_row`.
using RowMap = std::vector<uint32_t>;

/// The parent of each row of the link's child. Throws InputError if the parent's key repeats, or Cancelled.
RowMap parents_of(const Dataset& dataset, const Link& link, const std::stop_token& stop);

/// A column links to a column of another table that has no repeats and holds nine in ten of its values, if
/// its name points there: `customer_id` to `customers.id`, or `sku` to `products.sku`. Throws Cancelled.
std::vector<Link> infer_links(const Dataset& dataset, const std::stop_token& stop);

/// Such as `id`, `customer_id` or `PassengerId`.
bool is_named_as_key(std::string_view name);

/// The name without the `_id` that ends it.
std::string_view without_key_suffix(std::string_view name);

}  // namespace musper::tables
