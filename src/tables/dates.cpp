#include "tables/dates.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <chrono>
#include <cmath>

namespace musper::tables {
namespace {

/// Digits or a month's name.
struct DatePart {
  int value = 0;
  size_t digits = 0;
};

class DateReader {
 public:
  explicit DateReader(std::string_view text) : text_(text) {}

  std::optional<double> read(DateOrder order) {
    constexpr std::array weekdays = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday"};
    if (take_name(weekdays)) skip(",. ");
    const std::optional<DatePart> first = take_part();
    const std::string_view joint = skip("-/., ");
    const std::optional<DatePart> second = take_part();
    const std::string_view other_joint = skip("-/., ");
    const std::optional<DatePart> third = take_part();
    if (!first || !second || !third || third->digits == 0) return std::nullopt;
    const bool has_name = first->digits == 0 || second->digits == 0;
    if (!has_name && (joint != other_joint || joint.empty() || joint[0] == ',' || joint[0] == ' '))
      return std::nullopt;
    const bool month_first =
        first->digits == 0 || (!has_name && joint[0] != '.' && order == DateOrder::month_first);
    // `1.10.12` is more likely a version.
    if (!has_name && joint[0] == '.' && third->digits == 2 && (first->digits == 1 || second->digits == 1))
      return std::nullopt;
    const std::optional<double> day = first->digits == 4 ? day_of(*first, *second, *third)
                                      : month_first      ? day_of(*third, *first, *second)
                                                         : day_of(*third, *second, *first);
    if (!day || text_.empty()) return day;
    const std::optional<int> time = skip("T, ").empty() ? std::nullopt : take_time();
    return time && text_.empty() ? std::optional(*day + *time) : std::nullopt;
  }

 private:
  static std::optional<double> day_of(DatePart year, DatePart month, DatePart day) {
    namespace chrono = std::chrono;
    if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits == 0 || day.digits > 2)
      return std::nullopt;
    // As in POSIX, 69 is 1969 and 68 is 2068.
    const int full_year = year.value + (year.digits == 4 ? 0 : year.value < 69 ? 2000 : 1900);
    const chrono::year_month_day date{chrono::year(full_year),
                                      chrono::month(static_cast<unsigned>(month.value)),
                                      chrono::day(static_cast<unsigned>(day.value))};
    if (!date.ok()) return std::nullopt;
    return seconds_in_a_day * static_cast<double>(chrono::sys_days(date).time_since_epoch().count());
  }

  std::string_view skip(std::string_view characters) {
    const std::string_view skipped = text_.substr(0, text_.find_first_not_of(characters));
    text_.remove_prefix(skipped.size());
    return skipped;
  }

  bool take(std::string_view word) {
    const bool found = boost::istarts_with(text_, word);
    if (found) text_.remove_prefix(word.size());
    return found;
  }

  /// Its number from 1. Three letters of it will do.
  template <size_t Count>
  std::optional<int> take_name(const std::array<const char*, Count>& names) {
    size_t length = 0;
    while (length < text_.size() && std::isalpha(static_cast<unsigned char>(text_[length])) != 0) ++length;
    for (size_t at = 0; length >= 3 && at < Count; ++at) {
      if (!boost::istarts_with(names[at], text_.substr(0, length))) continue;
      text_.remove_prefix(length);
      return static_cast<int>(at + 1);
    }
    return std::nullopt;
  }

  std::optional<DatePart> take_digits() {
    const std::string_view digits = skip("0123456789");
    if (digits.empty() || digits.size() > 4) return std::nullopt;
    DatePart part{0, digits.size()};
    for (const char digit : digits) part.value = 10 * part.value + (digit - '0');
    return part;
  }

  std::optional<DatePart> take_part() {
    constexpr std::array months = {"january", "february", "march",     "april",   "may",      "june",
                                   "july",    "august",   "september", "october", "november", "december"};
    if (const std::optional<int> month = take_name(months)) return DatePart{*month, 0};
    const std::optional<DatePart> part = take_digits();
    if (part && !text_.empty() && std::islower(static_cast<unsigned char>(text_[0])) != 0)
      static_cast<void>(take("st") || take("nd") || take("rd") || take("th"));
    return part;
  }

  /// In whole seconds from midnight in UTC, as SQLite's `datetime` has it.
  std::optional<int> take_time() {
    const std::optional<DatePart> hour = take_digits();
    if (!hour || !take(":")) return std::nullopt;
    const std::optional<DatePart> minute = take_digits();
    const std::optional<DatePart> second = take(":") ? take_digits() : DatePart();
    if (!minute || !second || hour->value > 24 || minute->value > 59 || second->value > 60)
      return std::nullopt;
    if (take(".")) skip("0123456789");
    skip(" ");
    const int hours = take("am") ? hour->value % 12 : take("pm") ? hour->value % 12 + 12 : hour->value;
    const int seconds = 3600 * hours + 60 * minute->value + second->value;
    skip(" ");
    static_cast<void>(take("z") || take("utc") || take("gmt"));
    const int sign = take("+") ? 1 : take("-") ? -1 : 0;
    if (sign == 0) return seconds;
    const std::optional<DatePart> zone = take_digits();
    const std::optional<DatePart> rest = take(":") ? take_digits() : DatePart();
    if (!zone || !rest) return std::nullopt;
    return seconds - 60 * sign *
                         (zone->digits > 2 ? zone->value / 100 * 60 + zone->value % 100
                                           : zone->value * 60 + rest->value);
  }

  std::string_view text_;
};

}  // namespace

std::optional<double> parse_date(std::string_view text, DateOrder order) {
  constexpr size_t shortest = std::string_view("1/2/24").size();
  return text.size() < shortest ? std::nullopt : DateReader(text).read(order);
}

std::string write_date(double seconds, bool with_time) {
  namespace chrono = std::chrono;
  const double days = std::floor(seconds / seconds_in_a_day);
  const chrono::year_month_day date{chrono::sys_days(chrono::days(static_cast<int64_t>(days)))};
  const auto time = static_cast<int>(seconds - days * seconds_in_a_day);
  return fmt::format(
      "{:04}-{:02}-{:02}{}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
      static_cast<unsigned>(date.day()),
      with_time ? fmt::format(" {:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60) : "");
}

double date_between(double low, double high) {
  for (const double unit : {seconds_in_a_day, 3600.0, 60.0, 1.0}) {
    const double rounded = std::round((low + high) / 2 / unit) * unit;
    if (rounded > low && rounded <= high) return rounded;
  }
  return high;
}

}  // namespace musper::tables
