// Arithmetic as SWI-Prolog computes it. An expression is tried in machine integers, and again in big ones
// if those overflow.
#include "prolog/arithmetic.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <numeric>
#include <optional>

#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/text_of.hpp"

namespace musper::prolog {
namespace {

/// Holds every product of two 64-bit integers, so that overflow is one range check on the result.
__extension__ using Wide = __int128;

using Big =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

struct RealFunction {
  std::string_view name;
  double (*apply)(double);
};
constexpr std::array<RealFunction, 6> roundings = {{{"integer", std::round},
                                                    {"round", std::round},
                                                    {"truncate", std::trunc},
                                                    {"floor", std::floor},
                                                    {"ceiling", std::ceil},
                                                    {"ceil", std::ceil}}};
constexpr std::array<RealFunction, 20> real_functions = {{{"sqrt", std::sqrt},
                                                          {"sin", std::sin},
                                                          {"cos", std::cos},
                                                          {"tan", std::tan},
                                                          {"asin", std::asin},
                                                          {"acos", std::acos},
                                                          {"atan", std::atan},
                                                          {"sinh", std::sinh},
                                                          {"cosh", std::cosh},
                                                          {"tanh", std::tanh},
                                                          {"exp", std::exp},
                                                          {"log", std::log},
                                                          {"asinh", std::asinh},
                                                          {"acosh", std::acosh},
                                                          {"atanh", std::atanh},
                                                          {"erfc", [](double x) { return 1 - std::erf(x); }},
                                                          {"lgamma",
                                                           [](double x) {
                                                             int sign = 0;
                                                             const double value = lgamma_r(x, &sign);
                                                             return sign < 0 ? NAN : value;
                                                           }},
                                                          {"log10", std::log10},
                                                          {"erf", std::erf},
                                                          {"float", [](double x) { return x; }}}};

template <class Int>
class Calculator {
 public:
  static constexpr bool is_big = std::is_same_v<Int, Big>;
  static constexpr int most_bits = is_big ? limits::integer_bits : 63;

  struct Number {
    bool is_real = false;
    Int whole = 0;
    double real = 0;

    [[nodiscard]] double as_real() const { return is_real ? real : static_cast<double>(whole); }
    [[nodiscard]] long double exact() const { return is_real ? real : static_cast<long double>(whole); }
  };

  /// Beside a float, an integer is rounded to one.
  template <class Order>
  static bool ordered(const Number& a, const Number& b) {
    return a.is_real || b.is_real ? Order{}(a.as_real(), b.as_real()) : Order{}(a.whole, b.whole);
  }

  explicit Calculator(Machine& machine) : m_(machine) {}

  /// Some value did not fit `Int`, so the results mean nothing.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

  Number evaluate(Cell cell, int depth = 0) {
    if (overflowed_) return {};
    Heap& heap = m_.heap();
    switch (heap.kind(cell)) {
      case TermKind::integer: return {false, m_.integer(cell), 0};
      case TermKind::big_integer: return read_big(m_.terms().text(Heap::term_of(cell)));
      case TermKind::real: return {true, 0, m_.terms().real_value(Heap::term_of(cell))};
      case TermKind::variable: m_.raise("instantiation_error");
      case TermKind::string: return character(cell);
      default: break;
    }
    if (depth > 2 * limits::nesting) throw Undecided{"an arithmetic expression nests too deeply"};
    const uint32_t arity = heap.arity(cell);
    if (arity > 2) unknown(cell);
    heap.charge(depth > 0 ? 1 : 0);
    std::array<Number, 2> operands;
    if (heap.is(cell, atoms::cons, 2)) {
      const std::optional<char32_t> code = character_of(m_, heap.arg(cell, 0));
      if (!code) m_.type_error("character", heap.arg(cell, 0));
      if (heap.arg(cell, 1) != Heap::stored(atoms::nil))
        m_.raise("type_error", {atoms::nil, heap.store(heap.arg(cell, 1))});
      return whole(*code);
    }
    for (uint32_t i = arity; i-- > 0;) operands[i] = evaluate(heap.arg(cell, i), depth + 1);
    return overflowed_ ? Number() : apply(cell, operands[0], operands[1]);
  }

  Term term(const Number& number) {
    if (number.is_real) return m_.terms().real(number.real);
    if constexpr (is_big) {
      if (number.whole > INT64_MAX || INT64_MIN > number.whole)
        return m_.terms().big_integer(number.whole.str());
    }
    return m_.terms().integer(static_cast<int64_t>(number.whole));
  }

 private:
  /// A flag, since an exception takes longer than the whole calculation does with big integers.
  Number overflow() {
    if constexpr (is_big)
      throw Undecided{"an integer is beyond the limit of " + std::to_string(most_bits) + " bits"};
    overflowed_ = true;
    return {};
  }

  Number whole(Int value) {
    if constexpr (is_big) {
      if (value != 0 && msb(abs(value)) >= most_bits) return overflow();
    } else if (value < INT64_MIN || value > INT64_MAX) {
      return overflow();
    }
    return {false, std::move(value), 0};
  }

  Number read_big(const std::string& digits) {
    if constexpr (is_big) {
      m_.heap().charge(digits.size());
      if (digits.size() < most_bits) return whole(Big(digits));
    }
    return overflow();
  }

  [[gnu::noinline]] Number apply(Cell cell, const Number& a, const Number& b) {
    const std::string_view name = m_.terms().text(m_.heap().name(cell));
    const uint32_t arity = m_.heap().arity(cell);
    const std::optional<Number> result = arity == 0   ? constant(name)
                                         : arity == 1 ? unary(name, a)
                                                      : binary(name, a, b);
    if (!result) unknown(cell);
    return *result;
  }

  [[noreturn]] void unknown(Cell cell) {
    TermStore& terms = m_.terms();
    const std::string& name = terms.text(m_.heap().name(cell));
    if (const std::optional<std::string> why = unsupported_function(name, m_.heap().arity(cell)))
      m_.refuse(*why);
    m_.raise("type_error",
             {terms.atom("evaluable"),
              terms.compound(atoms::slash, {m_.heap().name(cell), terms.integer(m_.heap().arity(cell))})});
  }

  [[noreturn]] void evaluation_error(std::string_view cause) {
    m_.raise("evaluation_error", {m_.terms().atom(cause)});
  }

  Number character(Cell string) {
    const std::u32string codes = decode_utf8(m_.terms().text(Heap::term_of(string)));
    if (codes.size() != 1) m_.type_error("character", string);
    return whole(codes[0]);
  }

  Number real(double value) {
    if (std::isnan(value)) evaluation_error("undefined");
    if (std::isinf(value)) evaluation_error("float_overflow");
    return {true, 0, value};
  }

  double as_real(const Number& number) { return real(number.as_real()).real; }

  Int integer(const Number& number) {
    if (number.is_real) m_.type_error("integer", Heap::stored(term(real(number.real))));
    return number.whole;
  }

  Int divisor(const Number& number) {
    if (integer(number) == 0) evaluation_error("zero_divisor");
    return number.whole;
  }

  static std::optional<Number> constant(std::string_view name) {
    using Real = std::numeric_limits<double>;
    if (name == "pi") return Number{true, 0, std::numbers::pi};
    if (name == "e") return Number{true, 0, std::numbers::e};
    if (name == "inf") return Number{true, 0, Real::infinity()};
    if (name == "nan") return Number{true, 0, Real::quiet_NaN()};
    if (name == "epsilon") return Number{true, 0, Real::epsilon()};
    return std::nullopt;
  }

  std::optional<Number> unary(std::string_view name, const Number& a) {
    const Int& n = a.whole;
    if (name == "-") return a.is_real ? Number{true, 0, std::isnan(a.real) ? a.real : -a.real} : whole(-n);
    if (name == "+" || name == "eval") return a;
    if (name == "abs") return a.is_real ? Number{true, 0, std::fabs(a.real)} : whole(n < 0 ? -n : n);
    if (name == "sign") {
      const int sign = (a.exact() > 0 ? 1 : 0) - (a.exact() < 0 ? 1 : 0);
      return !a.is_real ? whole(sign) : std::isnan(a.real) ? a : real(sign);
    }
    if (has_word("\\ msb lsb popcount numerator denominator", name)) return integer_unary(name, a);
    return real_unary(name, a);
  }

  Number integer_unary(std::string_view name, const Number& a) {
    if (name == "\\") return whole(-integer(a) - 1);
    if (name == "numerator" || name == "denominator") {
      if (a.is_real) m_.type_error("rational", Heap::stored(term(a)));
      return name == "numerator" ? a : whole(1);
    }
    if (integer(a) < (name == "popcount" ? 0 : 1))
      m_.domain_error(name == "popcount" ? "not_less_than_zero" : "not_less_than_one", Heap::stored(term(a)));
    if (name != "popcount") return whole(name == "msb" ? msb(Big(a.whole)) : lsb(Big(a.whole)));
    int count = 0;
    for (Int rest = a.whole; rest != 0; rest &= rest - 1) ++count;
    return whole(count);
  }

  std::optional<Number> real_unary(std::string_view name, const Number& a) {
    for (const RealFunction& rounding : roundings) {
      if (rounding.name != name) continue;
      if (!a.is_real || !std::isfinite(a.real)) return a;
      if (!is_big && std::fabs(a.real) > 1e19) return overflow();
      return whole(static_cast<Int>(rounding.apply(a.real)));
    }
    if (name == "float_integer_part" || name == "float_fractional_part") {
      double before = 0;
      const double after = std::modf(a.real, &before);
      if (name == "float_integer_part") return a.is_real ? real(before) : a;
      return a.is_real ? real(after) : whole(0);
    }
    for (const RealFunction& function : real_functions) {
      if (function.name == name) return real(function.apply(as_real(a)));
    }
    return std::nullopt;
  }

  std::optional<Number> binary(std::string_view name, const Number& a, const Number& b) {
    const bool reals = a.is_real || b.is_real;
    if (name == "+") return reals ? real(as_real(a) + as_real(b)) : whole(a.whole + b.whole);
    if (name == "-") return reals ? real(as_real(a) - as_real(b)) : whole(a.whole - b.whole);
    if (name == "*") return reals ? real(as_real(a) * as_real(b)) : whole(a.whole * b.whole);
    if (name == "/") return quotient(a, b);
    if (name == "min" || name == "max") return extreme(a, b, name == "min");
    if (name == "**" || name == "^") return power(a, b);
    if (name == "atan2" || name == "atan") return real(std::atan2(as_real(a), as_real(b)));
    if (name == "copysign") return with_sign(a, std::signbit(b.as_real()));
    if (name == "nexttoward") return real(std::nextafter(as_real(a), as_real(b)));
    return integer_binary(name, a, b);
  }

  Number with_sign(const Number& a, bool negative) {
    if (a.is_real) return {true, 0, std::copysign(a.real, negative ? -1.0 : 1.0)};
    return whole(negative ? -magnitude(a.whole) : magnitude(a.whole));
  }

  Number quotient(const Number& a, const Number& b) {
    const bool reals = a.is_real || b.is_real;
    if (std::isinf(b.real) && std::isfinite(a.real)) return real(as_real(a) / b.real);
    if (b.exact() == 0) evaluation_error(reals && a.exact() == 0 ? "undefined" : "zero_divisor");
    return !reals && a.whole % b.whole == 0 ? whole(a.whole / b.whole) : real(as_real(a) / as_real(b));
  }

  /// Of equal numbers a float wins, and -0.0 is below 0.0.
  static Number extreme(const Number& a, const Number& b, bool least) {
    if (std::isnan(a.real) || std::isnan(b.real)) return std::isnan(a.real) ? b : a;
    if (!ordered<std::equal_to<>>(a, b)) return ordered<std::less<>>(a, b) == least ? a : b;
    if (a.exact() == 0 && std::signbit(a.real) != std::signbit(b.real))
      return std::signbit(a.real) == least ? a : b;
    return b.is_real ? b : a;
  }

  std::optional<Number> integer_binary(std::string_view name, const Number& a, const Number& b) {
    if (name == "//" || name == "rem" || name == "mod" || name == "div") {
      // A wrong type is reported before a zero.
      const Int dividend = integer(a);
      if (name == "//") return whole(dividend / divisor(b));
      if (name == "rem") return whole(dividend % divisor(b));
      const Int remainder = (dividend % divisor(b) + b.whole) % b.whole;
      return whole(name == "mod" ? remainder : (a.whole - remainder) / b.whole);
    }
    if (name == "/\\") return whole(integer(a) & integer(b));
    if (name == "\\/") return whole(integer(a) | integer(b));
    if (name == "xor") return whole(integer(a) ^ integer(b));
    if (name == "<<" || name == ">>") return shift(integer(a), name == "<<" ? integer(b) : -integer(b));
    if (name == "lcm")
      return whole(integer(a) * integer(b) == 0 ? Int{0}
                                                : magnitude(a.whole / common_divisor(a, b) * b.whole));
    if (name == "getbit") {
      if (integer(a) < 0 || integer(b) < 0)
        m_.domain_error("not_less_than_zero", Heap::stored(term(a.whole < 0 ? a : b)));
      return whole(shift(a.whole, -b.whole).whole % 2);
    }
    if (name == "gcd") return whole(common_divisor(a, b));
    return std::nullopt;
  }

  static Int magnitude(const Int& value) { return value < 0 ? -value : value; }
  Int common_divisor(const Number& a, const Number& b) {
    return static_cast<Int>(gcd(Big(integer(a)), Big(integer(b))));
  }

  Number shift(const Int& value, const Int& left) {
    if (value != 0 && left > most_bits) return overflow();
    const Int factor = Int{1} << static_cast<unsigned>(std::min<Int>(left < 0 ? -left : left, most_bits));
    return whole(left >= 0 ? value * factor : (value - (value % factor + factor) % factor) / factor);
  }

  Number power(const Number& base, const Number& exponent) {
    if (exponent.exact() == 0 || (!base.is_real && base.whole == 1)) return whole(1);
    if (base.exact() == 0 && exponent.exact() < 0) evaluation_error("zero_divisor");
    if (!base.is_real && base.whole == 0 && exponent.exact() > 0) return base;
    if (base.whole == -1 && !exponent.is_real) return whole(exponent.whole % 2 == 0 ? 1 : -1);
    if (base.is_real || exponent.is_real || exponent.whole < 0)
      return real(std::pow(as_real(base), as_real(exponent)));
    Number result = whole(1);
    for (int64_t i = 0; i < exponent.whole && result.whole != 0; ++i)
      result = whole(result.whole * base.whole);
    return result;
  }

  Machine& m_;
  bool overflowed_ = false;
};

template <class Work>
auto calculate(Machine& machine, Work work) {
  Calculator<Wide> quick(machine);
  if (const auto result = work(quick); !quick.overflowed()) return result;
  Calculator<Big> exact(machine);
  return work(exact);
}

template <class Order>
bool ordered(Machine& m, const Cell* args) {
  return calculate(m, [&](auto& calculator) {
    const auto left = calculator.evaluate(args[0]);
    return calculator.template ordered<Order>(left, calculator.evaluate(args[1]));
  });
}

bool unify_value(Machine& m, Cell result, Cell expression) {
  return m.unify_term(result, evaluate(m, expression));
}

bool successor(Machine& m, const Cell* args) {
  for (const Cell cell : {args[0], args[1]}) {
    if (Heap::is_variable(cell)) continue;
    const bool big = m.heap().kind(cell) == TermKind::big_integer;
    if (big ? m.terms().text(Heap::term_of(cell))[0] == '-' : m.integer(cell) < 0)
      m.domain_error("not_less_than_zero", cell);
  }
  const bool backwards = Heap::is_variable(args[0]);
  if (backwards && args[1] == Heap::stored(m.terms().integer(0))) return false;
  const Cell step = Heap::stored(m.terms().integer(backwards ? 1 : -1));
  return unify_value(m, args[backwards ? 0 : 1],
                     m.heap().compound(atoms::minus, std::array{args[backwards ? 1 : 0], step}));
}

}  // namespace

Term evaluate(Machine& m, Cell expression) {
  return calculate(m, [&](auto& calculator) { return calculator.term(calculator.evaluate(expression)); });
}

std::optional<std::string> unsupported_function(std::string_view name, uint32_t arity) {
  const std::string indicator = fmt::format("{}/{}", name, arity);
  const auto because = [&](std::string_view reason) {
    return fmt::format("the arithmetic function {} is not supported: {}", indicator, reason);
  };
  if (has_word("random/1 random_float/0 cputime/0 realtime/0", indicator))
    return because("answers must be the same on every run");
  if (has_word("rdiv/2 rational/1 rationalize/1 roundtoward/2 powm/3", indicator))
    return because("there are only integers and floats, with the usual functions");
  if (has_word("log/2 log2/1 trunc/1 cot/1 acot/1 acoth/1 succ/1 plus/2 maxr/2 minr/2 "
               "max_integer/0 min_integer/0 max_tagged_integer/0 min_tagged_integer/0 infinite/0",
               indicator))
    return because("builds of SWI-Prolog 9 differ on whether it exists");
  return std::nullopt;
}

void define_arithmetic(BuiltinTable& table) {
  table.add("is", 2, [](Machine& m, const Cell* args) { return unify_value(m, args[0], args[1]); });
  table.add("=:=", 2, ordered<std::equal_to<>>);
  table.add("=\\=", 2, ordered<std::not_equal_to<>>);
  table.add("<", 2, ordered<std::less<>>);
  table.add(">", 2, ordered<std::greater<>>);
  table.add("=<", 2, ordered<std::less_equal<>>);
  table.add(">=", 2, ordered<std::greater_equal<>>);
  table.add("succ", 2, successor);
}

}  // namespace musper::prolog
