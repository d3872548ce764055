#pragma once

#include <optional>
#include <string_view>

namespace musper::tables {

/// A number as people write it with this decimal mark: `-1.5e3`, `1,234.50`, `1 234,5`, `$12`, `7%`, `(40)`.
/// A unit is dropped, so `7%` is 7.
std::optional<double> parse_number(std::string_view text, char mark);

/// With either mark.
inline bool is_number(std::string_view text) { return parse_number(text, '.') || parse_number(text, ','); }

/// The shortest number near the middle of the gap, above `low` and at most `high`: 0.81 between 0.7913 and
/// 0.8342, and 4 between the whole numbers 3 and 4.
double number_between(double low, double high, bool whole);

}  // namespace musper::tables
