// A date is held as the seconds since 1970 began.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace musper::tables {

inline constexpr double seconds_in_a_day = 86'400;

/// Of the numbers in `01/02/2024`.
enum class DateOrder : uint8_t { day_first, month_first };

/// Reads `2024-02-01`, `1.2.2024`, `01/02/24`, `1 Feb 2024` and `Thu, February 1st, 2024`, each with an
/// optional time and zone. Only slashes and dashes between numbers need the `order`.
std::optional<double> parse_date(std::string_view text, DateOrder order);

/// `2024-02-01`, or with a time `2024-02-01 13:30:00`.
std::string write_date(double seconds, bool with_time);

/// A moment above `low` and at most `high`: a midnight near the middle if there is one.
double date_between(double low, double high);

}  // namespace musper::tables
