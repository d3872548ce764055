#include "tables/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "tables/dataset.hpp"

namespace musper::tables {
namespace {

/// Stands for infinity, so that every gap has a middle.
constexpr double largest_number = 1e300;

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || std::isnan(value)) return std::nullopt;
  return std::clamp(value, -largest_number, largest_number) + 0.0;  // the sum makes -0 into 0
}

bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (!text.starts_with(prefix)) continue;
    text.remove_prefix(prefix.size());
    return true;
  }
  return false;
}

bool take_sign(std::string_view& text) { return !take_prefix(text, {"+"}) && take_prefix(text, {"-", "−"}); }

size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

/// The digits before the mark. Groups have three, or in India two before the last three.
std::optional<std::string> take_whole_part(std::string_view& text, char mark) {
  size_t group = leading_digits(text);
  std::string digits(text.substr(0, group));
  text.remove_prefix(group);
  bool grouped = false;
  while (take_prefix(text, {mark == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u202F"})) {
    if (group == 0 || group > 3 || digits[0] == '0' || (grouped && group < 2)) return std::nullopt;
    grouped = true;
    group = leading_digits(text);
    digits += text.substr(0, group);
    text.remove_prefix(group);
  }
  return grouped && group != 3 ? std::nullopt : std::optional(digits);
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char mark) {
  if (text.empty()) return std::nullopt;
  if (const std::optional<double> plain = parse_plain(text);
      plain && (mark == '.' || text.find('.') == std::string_view::npos))
    return plain;
  if (std::isalpha(static_cast<unsigned char>(text[0])) != 0) return std::nullopt;
  bool negative = text.starts_with('(') && text.ends_with(')');
  if (negative) text = text.substr(1, text.size() - 2);
  negative = negative || take_sign(text);
  if (take_prefix(text, {"$", "€", "£", "¥", "₹"})) {
    text = trimmed(text);
    negative = negative || take_sign(text);
  }
  for (const std::string_view unit : {"%", "€", "$", "£"}) {
    if (text.ends_with(unit)) text = trimmed(text.substr(0, text.size() - unit.size()));
  }
  std::optional<std::string> digits = take_whole_part(text, mark);
  if (!digits || (digits->empty() && !text.starts_with(mark))) return std::nullopt;
  if (text.starts_with(mark)) {
    *digits += '.';
    text.remove_prefix(1);
  }
  if (text.find('.') != std::string_view::npos) return std::nullopt;
  return parse_plain(fmt::format("{}{}{}", negative ? "-" : "", *digits, text));
}

double number_between(double low, double high, bool whole) {
  const double middle = low / 2 + high / 2;
  const double slack = whole ? std::max(0.5, high / 4 - low / 4) : high / 4 - low / 4;
  if (low < 0 && high >= 0 && std::abs(middle) <= slack) return 0;
  for (int decimals = 0; decimals < 17; ++decimals) {
    const double aim = whole ? std::ceil(middle) : middle;
    const double rounded = parse_plain(fmt::format("{:.{}e}", aim, decimals)).value_or(high);
    if (rounded > low && rounded <= high && std::abs(rounded - middle) <= slack) return rounded;
  }
  return high;
}

}  // namespace musper::tables
