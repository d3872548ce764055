#include "constants/threshold.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace musper::constants {
namespace {

long double sign_of(const Opening& threshold) { return threshold.kind == Opening::Kind::at_least ? 1 : -1; }

}  // namespace

std::optional<Level> level_of(TermStore& terms, const Opening& threshold, Term value) {
  const TermKind kind = terms.kind(value);
  if (kind != TermKind::integer && kind != TermKind::real) return std::nullopt;
  const long double number = kind == TermKind::real ? static_cast<long double>(terms.real_value(value))
                                                    : static_cast<long double>(terms.integer_value(value));
  const long double sign = sign_of(threshold);
  const double loosest = sign > 0 ? threshold.lowest : threshold.highest;
  const double tightest = sign > 0 ? threshold.highest : threshold.lowest;
  if (std::isnan(number) || sign * number < sign * loosest) return std::nullopt;
  if (sign * number > sign * tightest)
    return Level{sign * tightest, terms.integer(static_cast<int64_t>(tightest))};
  return Level{sign * number, value};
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

}  // namespace musper::constants
