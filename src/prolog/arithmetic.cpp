// Arithmetic as SWI-Prolog computes it. An expression is tried in machine integers, and again in big ones
// if those overflow.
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
#include "prolog/machine.hpp"

namespace musper::prolog {
namespace {

/// Holds every product of two 64-bit integers, so that overflow is one range check on the result.
__extension__ using Wide = __int128;

using Big =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

struct Overflow {};

struct RealFunction {
  std::string_view name;
  double (*apply)(double);
};
constexpr std::array<RealFunction, 4> roundings = {
    {{"integer", std::round}, {"truncate", std::trunc}, {"floor", std::floor}, {"ceiling", std::ceil}}};
constexpr std::array<RealFunction, 18> real_functions = {
    {{"sqrt", std::sqrt},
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
     {"log2", std::log2},
     {"log10", std::log10},
     {"erf", std::erf},
     {"float", [](double x) { return x; }},
     {"float_integer_part", std::trunc},
     {"float_fractional_part", [](double x) { return x - std::trunc(x); }}}};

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

  template <class Order>
  static bool ordered(const Number& a, const Number& b) {
    return a.is_real || b.is_real ? Order{}(a.exact(), b.exact()) : Order{}(a.whole, b.whole);
  }

  explicit Calculator(Machine& machine) : m_(machine) {}

  Number evaluate(Cell cell, int depth = 0) {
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
      if (heap.arg(cell, 1) != Heap::stored(atoms::nil)) m_.type_error("[]", heap.arg(cell, 1));
      return evaluate(heap.arg(cell, 0), depth + 1);
    }
    for (uint32_t i = 0; i < arity; ++i) operands[i] = evaluate(heap.arg(cell, i), depth + 1);
    return apply(cell, operands[0], operands[1]);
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
  [[noreturn]] static void overflow() {
    if constexpr (is_big)
      throw Undecided{"an integer is beyond the limit of " + std::to_string(most_bits) + " bits"};
    throw Overflow{};
  }

  static Number whole(Int value) {
    if constexpr (is_big) {
      if (value != 0 && msb(abs(value)) >= most_bits) overflow();
    } else if (value < INT64_MIN || value > INT64_MAX) {
      overflow();
    }
    return {false, std::move(value), 0};
  }

  Number read_big(const std::string& digits) {
    if constexpr (is_big) {
      m_.heap().charge(digits.size());
      if (digits.size() < most_bits) return whole(Big(digits));
    }
    overflow();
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
    if (name.starts_with("random") || name == "cputime" || name == "realtime" || name == "rdiv") {
      throw Undecided{"the arithmetic function " + name + " is not supported"};
    }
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

  Number real(double value, const Number& a, const Number& b = {}) {
    if (std::isnan(value) && !std::isnan(a.real) && !std::isnan(b.real)) evaluation_error("undefined");
    if (std::isinf(value) && !std::isinf(a.real) && !std::isinf(b.real)) evaluation_error("float_overflow");
    return {true, 0, value};
  }

  Int integer(const Number& number) {
    if (number.is_real) m_.type_error("integer", Heap::stored(term(number)));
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
    if (name == "inf" || name == "infinite") return Number{true, 0, Real::infinity()};
    if (name == "nan") return Number{true, 0, Real::quiet_NaN()};
    if (name == "epsilon") return Number{true, 0, Real::epsilon()};
    if (name == "max_integer") return whole(INT64_MAX);
    if (name == "min_integer") return whole(INT64_MIN);
    return std::nullopt;
  }

  std::optional<Number> unary(std::string_view name, const Number& a) {
    const Int& n = a.whole;
    if (name == "-") return a.is_real ? real(-a.real, a) : whole(-n);
    if (name == "+") return a;
    if (name == "abs") return a.is_real ? real(std::fabs(a.real), a) : whole(n < 0 ? -n : n);
    if (name == "sign") {
      return a.is_real ? real(a.real == 0 ? a.real : std::copysign(1.0, a.real), a)
                       : whole(n < 0   ? -1
                               : n > 0 ? 1
                                       : 0);
    }
    if (name == "\\") return whole(-integer(a) - 1);
    if (name == "succ") return whole(integer(a) + 1);
    if (name == "msb") {
      if (integer(a) <= 0) m_.type_error("not_less_than_one", Heap::stored(term(a)));
      return whole(msb(Big(n)));
    }
    return real_unary(name, a);
  }

  std::optional<Number> real_unary(std::string_view name, const Number& a) {
    for (const RealFunction& rounding : roundings) {
      if (rounding.name != (name == "round" ? "integer" : name)) continue;
      if (!a.is_real) return a;
      if (!std::isfinite(a.real)) evaluation_error("undefined");
      if (!is_big && std::fabs(a.real) > 1e19) overflow();
      return whole(static_cast<Int>(rounding.apply(a.real)));
    }
    for (const RealFunction& function : real_functions) {
      if (function.name == name) return real(function.apply(a.as_real()), a);
    }
    return std::nullopt;
  }

  std::optional<Number> binary(std::string_view name, const Number& a, const Number& b) {
    const bool reals = a.is_real || b.is_real;
    const double x = a.as_real();
    const double y = b.as_real();
    if (name == "+") return reals ? real(x + y, a, b) : whole(a.whole + b.whole);
    if (name == "-") return reals ? real(x - y, a, b) : whole(a.whole - b.whole);
    if (name == "*") return reals ? real(x * y, a, b) : whole(a.whole * b.whole);
    if (name == "/") {
      if (y == 0) evaluation_error(reals && x == 0 ? "undefined" : "zero_divisor");
      return !reals && a.whole % b.whole == 0 ? whole(a.whole / b.whole) : real(x / y, a, b);
    }
    if (name == "min" || name == "max") {
      if (ordered<std::equal_to<>>(a, b)) return b.is_real ? b : a;
      return ordered<std::less<>>(a, b) == (name == "min") ? a : b;
    }
    if (name == "**" || name == "^") return reals ? real(std::pow(x, y), a, b) : power(a, b);
    if (name == "atan2" || name == "atan") return real(std::atan2(x, y), a, b);
    if (name == "copysign") return real(std::copysign(x, y), a, b);
    if (name == "log") return real(std::log(y) / std::log(x), a, b);
    return integer_binary(name, a, b);
  }

  std::optional<Number> integer_binary(std::string_view name, const Number& a, const Number& b) {
    if (name == "//") return whole(integer(a) / divisor(b));
    if (name == "rem") return whole(integer(a) % divisor(b));
    if (name == "mod" || name == "div") {
      const Int remainder = (integer(a) % divisor(b) + b.whole) % b.whole;
      return whole(name == "mod" ? remainder : (a.whole - remainder) / b.whole);
    }
    if (name == "/\\") return whole(integer(a) & integer(b));
    if (name == "\\/") return whole(integer(a) | integer(b));
    if (name == "xor") return whole(integer(a) ^ integer(b));
    if (name == "<<" || name == ">>") return shift(integer(a), name == "<<" ? integer(b) : -integer(b));
    if (name == "gcd") return whole(static_cast<Int>(gcd(Big(integer(a)), Big(integer(b)))));
    return std::nullopt;
  }

  static Number shift(const Int& value, const Int& left) {
    if (value != 0 && left > most_bits) overflow();
    const Int factor = Int{1} << static_cast<unsigned>(std::min<Int>(left < 0 ? -left : left, most_bits));
    return whole(left >= 0 ? value * factor : (value - (value % factor + factor) % factor) / factor);
  }

  Number power(const Number& base, const Number& exponent) {
    if (base.whole == 1 || base.whole == -1) return whole(exponent.whole % 2 == 0 ? Int{1} : base.whole);
    if (exponent.whole < 0) {
      if (base.whole == 0) evaluation_error("zero_divisor");
      return real(std::pow(base.as_real(), exponent.as_real()), base);
    }
    Number result = whole(1);
    for (int64_t i = 0; i < exponent.whole && result.whole != 0; ++i)
      result = whole(result.whole * base.whole);
    return result;
  }

  Machine& m_;
};

template <class Work>
bool calculate(Machine& machine, Work work) {
  try {
    return work(Calculator<Wide>(machine));
  } catch (const Overflow&) {
    return work(Calculator<Big>(machine));
  }
}

template <class Order>
bool ordered(Machine& m, const Cell* args) {
  return calculate(m, [&](auto calculator) {
    const auto left = calculator.evaluate(args[0]);
    return calculator.template ordered<Order>(left, calculator.evaluate(args[1]));
  });
}

bool unify_value(Machine& m, Cell result, Cell expression) {
  return calculate(m, [&](auto calculator) {
    return m.unify_term(result, calculator.term(calculator.evaluate(expression)));
  });
}

bool successor(Machine& m, const Cell* args) {
  for (const Cell cell : {args[0], args[1]}) {
    if (Heap::is_variable(cell)) continue;
    const bool big = m.heap().kind(cell) == TermKind::big_integer;
    if (big ? m.terms().text(Heap::term_of(cell))[0] == '-' : m.integer(cell) < 0)
      m.type_error("not_less_than_zero", cell);
  }
  const bool backwards = Heap::is_variable(args[0]);
  if (backwards && args[1] == Heap::stored(m.terms().integer(0))) return false;
  const Cell step = Heap::stored(m.terms().integer(backwards ? 1 : -1));
  return unify_value(m, args[backwards ? 0 : 1],
                     m.heap().compound(atoms::minus, std::array{args[backwards ? 1 : 0], step}));
}

}  // namespace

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
