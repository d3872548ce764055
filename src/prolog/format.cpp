#include "prolog/format.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

#include "logic/text.hpp"
#include "prolog/arithmetic.hpp"
#include "prolog/term_text.hpp"
#include "prolog/text_of.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

class Formatter {
 public:
  Formatter(Machine& m, Cell arguments, std::string& out) : m_(m), out_(out) {
    Cell tail = arguments;
    for (; m.heap().is(tail, atoms::cons, 2); tail = m.heap().arg(tail, 1)) m.heap().charge();
    arguments_ = tail == Heap::stored(atoms::nil) ? m.items(arguments) : std::vector{arguments};
  }

  void run(const std::u32string& pattern) {
    pattern_ = pattern;
    while (!pattern_.empty()) {
      const char32_t code = take();
      code == '~' ? directive() : append_utf8(out_, code);
    }
    if (used_ < arguments_.size()) fail("too many arguments");
  }

 private:
  [[noreturn]] void fail(std::string_view cause) { m_.raise("format", {m_.terms().atom(cause)}); }

  char32_t take() {
    if (pattern_.empty()) fail("truncated format specification");
    const char32_t code = pattern_.front();
    pattern_.remove_prefix(1);
    return code;
  }

  Cell argument() {
    if (used_ == arguments_.size()) fail("too few arguments");
    return arguments_[used_++];
  }

  /// The number between the tilde and the letter.
  std::optional<size_t> parameter() {
    constexpr size_t largest = 1'000'000;
    std::optional<size_t> value;
    if (pattern_.starts_with('`')) return take(), take();
    if (pattern_.starts_with('*')) {
      take();
      const Cell cell = argument();
      if (m_.heap().kind(cell) != TermKind::integer || m_.integer(cell) < 0)
        fail("no or negative integer for `*' argument");
      value = m_.integer(cell);
    }
    while (!pattern_.empty() && pattern_[0] >= '0' && pattern_[0] <= '9' && value.value_or(0) <= largest)
      value = 10 * value.value_or(0) + (take() - '0');
    if (value > largest) throw Undecided{"a number in a format is too large"};
    m_.heap().charge(value.value_or(0));
    return value;
  }

  void directive() {
    const std::optional<size_t> number = parameter();
    switch (const char32_t letter = take()) {
      case 'w': return term({.numbervars = true});
      case 'p':
      case 'q': return term({.quoted = true, .numbervars = true});
      case 'k': return term({.quoted = true, .ignore_ops = true, .lettered = true});
      case 'a': return text(spelled::atomic);
      case 's': return text(spelled::text);
      case 'c': return character(number.value_or(1));
      case 'd':
      case 'D': return decimal(number.value_or(0), letter == 'D');
      case 'e':
      case 'f':
      case 'g': return real(letter, number.value_or(6));
      case 'r':
      case 'R': return radix(number, letter == 'r' ? 'a' : 'A');
      case 'i': argument(); break;
      case '~': out_ += '~'; break;
      case 'n': out_.append(number.value_or(1), '\n'); break;
      case 'N': out_.append(column() > 0 ? 1 : 0, '\n'); break;
      case 't': fills_.emplace_back(out_.size(), static_cast<char32_t>(number.value_or(' '))); break;
      case '|': return column_stop(number.value_or(column()));
      case '+': return column_stop(last_stop_ + number.value_or(8));
      case '@':
      case 'W':
      case 'I':
      case ':':
        m_.refuse(fmt::format("the directive ~{} of format/2 is not supported", static_cast<char>(letter)));
      default: m_.raise("existence_error", {m_.terms().atom("directive"), m_.terms().integer(letter)});
    }
  }

  void term(WriteOptions options) {
    const std::string text =
        term_text(m_.terms(), m_.database().operators, m_.heap().store(argument()), options);
    m_.heap().charge(text.size());
    out_ += text;
  }

  [[noreturn]] void wrong_type(std::string_view letter, Cell cell) {
    m_.raise("format_argument_type", {m_.terms().atom(letter), m_.heap().store(cell)});
  }

  void text(Spellings accepted) {
    const Cell cell = argument();
    const std::optional<std::string> found = text_of(m_, cell, accepted);
    if (!found) wrong_type(accepted == spelled::atomic ? "a" : "s", cell);
    out_ += *found;
  }

  void character(size_t times) {
    const Cell cell = argument();
    const std::optional<char32_t> code = character_of(m_, cell);
    if (!code || m_.heap().kind(cell) != TermKind::integer) wrong_type("c", cell);
    out_ += encode_utf8(std::u32string(times, *code));
  }

  /// Writes the sign of the next argument, an integer, and gives its digits.
  std::string digits() {
    const Cell cell = Heap::stored(evaluate(m_, argument()));
    if (m_.heap().kind(cell) == TermKind::real) wrong_type("d", cell);
    std::string text = require_text(m_, cell, spelled::number);
    if (text[0] != '-') return text;
    out_ += '-';
    return text.substr(1);
  }

  void decimal(size_t places, bool grouped) {
    std::string text = digits();
    if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
    size_t whole = text.size() - places;
    if (places > 0) text.insert(whole, ".");
    while (grouped && whole > 3) text.insert(whole -= 3, ",");
    out_ += text;
  }

  void radix(std::optional<size_t> base, char ten) {
    if (!base) fail("r,R requires radix specifier");
    boost::multiprecision::cpp_int value(digits());
    if (*base < 2 || *base > 36)
      m_.domain_error("radix", Heap::stored(m_.terms().integer(static_cast<int64_t>(*base))));
    std::string text;
    do {
      const auto digit = static_cast<int>(value % *base);
      text += static_cast<char>(digit < 10 ? '0' + digit : ten + digit - 10);
      value /= *base;
    } while (value != 0);
    out_.append(text.rbegin(), text.rend());
  }

  void real(char32_t letter, size_t places) {
    const TermStore& terms = m_.terms();
    const Term number = evaluate(m_, argument());
    const bool whole = terms.kind(number) != TermKind::real;
    if (whole && letter == 'f') {
      out_ += write_atomic(terms, number) + (places > 0 ? "." + std::string(places, '0') : "");
      return;
    }
    const double value =
        whole ? std::strtod(write_atomic(terms, number).c_str(), nullptr) : terms.real_value(number);
    out_ += letter == 'e'   ? fmt::format("{:.{}e}", value, places)
            : letter == 'f' ? fmt::format("{:.{}f}", value, places)
                            : fmt::format("{:.{}g}", value, places);
  }

  [[nodiscard]] size_t column() const {
    size_t at = 0;
    for (const char32_t code : decode_utf8(std::string_view(out_).substr(out_.rfind('\n') + 1)))
      at = code == '\t' ? (at | 7U) + 1 : at + 1;
    return out_.find('\n', stopped_at_) == std::string::npos ? at - std::min(at, overflow_) : at;
  }

  /// Pads the text since the last stop to the column: at its fill points, or else at its end.
  void column_stop(size_t target) {
    if (fills_.empty()) fills_.emplace_back(out_.size(), ' ');
    const size_t padding = target - std::min(target, column());
    for (size_t i = fills_.size(); i-- > 0;) {
      const size_t share = padding / fills_.size() + (fills_.size() - i <= padding % fills_.size() ? 1 : 0);
      out_.insert(fills_[i].first, encode_utf8(std::u32string(share, fills_[i].second)));
    }
    fills_.clear();
    overflow_ = 0;
    stopped_at_ = out_.size();
    overflow_ = column() - std::min(column(), target);
    last_stop_ = target;
  }

  Machine& m_;
  std::string& out_;
  std::u32string_view pattern_;
  std::vector<Cell> arguments_;
  size_t used_ = 0;
  size_t last_stop_ = 0;
  /// Text that runs past a stop counts as ending there: by so many columns, up to this place in `out_`.
  size_t overflow_ = 0;
  size_t stopped_at_ = 0;
  /// Where in `out_` each `~t` since the last stop stands, and its character.
  std::vector<std::pair<size_t, char32_t>> fills_;
};

}  // namespace

void append_formatted(Machine& m, Cell pattern, Cell arguments, std::string& out) {
  const std::u32string codes = decode_utf8(require_text(m, pattern, spelled::text));
  Formatter(m, arguments, out).run(codes);
}

}  // namespace musper::prolog
