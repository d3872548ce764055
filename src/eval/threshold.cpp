#include "eval/threshold.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace musper::eval {
namespace {

long double sign_of(const Opening& threshold) { return threshold.kind == Opening::Kind::at_least ? 1 : -1; }

}  // namespace

std::partial_ordering Level::operator<=>(const Level& other) const {
  if (key != other.key || digits.empty() || other.digits.empty()) return key <=> other.key;
  const auto by_magnitude = std::pair(digits.size(), digits) <=> std::pair(other.digits.size(), other.digits);
  return key > 0 ? by_magnitude : 0 <=> by_magnitude;
}

bool CommonOrder::holds_with(const TermStore& terms, const Level& level) {
  constexpr long double exact_in_a_float = 0x1p53L;
  const bool is_float = terms.kind(level.number) == TermKind::real;
  has_float_ = has_float_ || is_float;
  has_long_integer_ = has_long_integer_ || (!is_float && std::fabs(level.key) > exact_in_a_float);
  return !has_float_ || !has_long_integer_;
}

std::optional<Level> level_of(TermStore& terms, const Opening& threshold, Term value) {
  const TermKind kind = terms.kind(value);
  const bool big = kind == TermKind::big_integer;
  if (!is_number(terms, value)) return std::nullopt;
  const long double number = big                      ? std::strtold(terms.text(value).c_str(), nullptr)
                             : kind == TermKind::real ? static_cast<long double>(terms.real_value(value))
                                                      : static_cast<long double>(terms.integer_value(value));
  const long double sign = sign_of(threshold);
  const double loosest = sign > 0 ? threshold.lowest : threshold.highest;
  const double tightest = sign > 0 ? threshold.highest : threshold.lowest;
  if (std::isnan(number) || sign * number < sign * loosest) return std::nullopt;
  if (sign * number > sign * tightest)
    return Level{sign * tightest, terms.integer(static_cast<int64_t>(tightest))};
  return Level{sign * number, value, big ? terms.text(value) : std::string_view()};
}

Term middle_of(TermStore& terms, const Opening& threshold, const Level& failing, const Level& passing) {
  constexpr long double exact_integers = 1e15;
  const long double gap = passing.key - failing.key;
  const long double middle = failing.key + gap / 2;
  if (!(std::fabs(middle) < exact_integers && gap < exact_integers)) return passing.number;
  const bool whole =
      terms.kind(failing.number) == TermKind::integer && terms.kind(passing.number) == TermKind::integer;
  const long double sign = sign_of(threshold);
  const int coarsest = static_cast<int>(std::ceil(std::log10(gap))) + 1;
  for (int power = coarsest; power >= (whole ? 0 : coarsest - 4); --power) {
    const long double unit = std::pow(10.0L, power);
    const long double rounded = std::floor(middle / unit + 0.5L) * unit;
    if (std::fabs(rounded - middle) > gap / 10 && !(whole && power == 0)) continue;
    if (whole) return terms.integer(std::llround(sign * rounded));
    // Through its digits, so that it is the float which Prolog reads for them.
    const std::string digits =
        fmt::format("{:.{}f}", static_cast<double>(sign * rounded), std::max(1, -power));
    double number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (sign * number > failing.key && sign * number <= passing.key)
      return terms.real(number == 0 ? 0 : number);
  }
  return passing.number;
}

}  // namespace musper::eval
