#include "prolog/lexer.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <limits>

#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "prolog/swi_prolog.hpp"

namespace musper::prolog {
namespace {

constexpr int not_a_digit = 99;

int digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  if (c >= 'a' && c <= 'z') return c - 'a' + 10;
  return c >= 'A' && c <= 'Z' ? c - 'A' + 10 : not_a_digit;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

bool is_wide_space(char32_t code) {
  return code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x2028 || code == 0x2029 ||
         code == 0x202F || code == 0x3000 || code == 0xFEFF;
}

/// Typographic quotes are a slip far more often than part of an atom.
bool is_curly_quote(char32_t code) { return code >= 0x2018 && code <= 0x201F; }

bool is_solo_char(char32_t code) {
  if (code < 0x80) return code == '!' || code == ';';
  return !is_curly_quote(code) && swi::is_of_class(code, swi::CharacterClass::solo);
}

}  // namespace

bool is_symbol_char(char32_t code) {
  if (code < 0x80)
    return code != 0 &&
           std::string_view("+-*/\\^<>=~:.?@#&$").find(static_cast<char>(code)) != std::string_view::npos;
  return !is_curly_quote(code) && swi::is_of_class(code, swi::CharacterClass::symbol);
}

bool is_name_char(char32_t code) {
  if (code < 0x80) return code == '_' || digit_value(static_cast<char>(code)) != not_a_digit;
  return swi::is_of_class(code, swi::CharacterClass::continues_name);
}

bool starts_variable(char32_t code) {
  if (code < 0x80) return code == '_' || (code >= 'A' && code <= 'Z');
  return swi::is_of_class(code, swi::CharacterClass::starts_variable);
}

bool starts_atom(char32_t code) {
  if (code < 0x80) return code >= 'a' && code <= 'z';
  return swi::is_of_class(code, swi::CharacterClass::starts_atom);
}

Lexer::Lexer(std::string file, std::string_view text, TermStore& terms)
    : file_(std::move(file)), text_(text), terms_(terms) {
  if (text_.starts_with('#')) at_ = std::min(text_.find('\n'), text_.size());
}

void Lexer::fail(int line, const std::string& cause) const { throw SyntaxError(file_, line, cause); }

bool Lexer::skip_layout() {
  const size_t start = at_;
  for (;;) {
    const char c = peek();
    if (is_space(c)) {
      line_ += c == '\n' ? 1 : 0;
      ++at_;
    } else if (c == '%') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (c == '/' && peek(1) == '*') {
      const size_t end = text_.find("*/", at_ + 2);
      if (end == std::string_view::npos) fail(line_, "this /* comment is never closed");
      for (; at_ < end + 2; ++at_) line_ += text_[at_] == '\n' ? 1 : 0;
    } else if (size_t after = at_; !is_ascii(c) && is_wide_space(next_utf8(text_, after).value_or(0))) {
      at_ = after;
    } else {
      return at_ != start;
    }
  }
}

void Lexer::read(Token& token) {
  token.kind = TokenKind::end_of_file;
  token.value = no_term;
  token.quoted = token.rational = false;
  token.after_layout = skip_layout();
  token.line = line_;
  const size_t start = at_;
  if (at_ < text_.size()) scan(token);
  token.spelling = {text_.data() + start, at_ - start};
}

void Lexer::scan(Token& token) {
  const char c = peek();
  switch (c) {
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
    case ',':
    case '|':
      token.kind = TokenKind::punctuation;
      ++at_;
      return;
    case '\'':
      token.kind = TokenKind::atom;
      token.quoted = true;
      token.value = terms_.atom(scan_quoted());
      return;
    case '"':
    case '`':
      token.kind = c == '"' ? TokenKind::string : TokenKind::codes;
      token.value = terms_.string(scan_quoted());
      return;
    default: break;
  }
  if (!is_digit(c) && digit_value(c) != not_a_digit) return scan_name(token);
  if (is_digit(c)) {
    token.kind = TokenKind::number;
    token.value = scan_number(token);
  } else if (c == '.' && (at_ + 1 == text_.size() || is_space(peek(1)) || peek(1) == '%' ||
                          text_.substr(at_ + 1).starts_with("\xC2\xA0"))) {
    token.kind = TokenKind::full_stop;
    ++at_;
  } else {
    size_t after = at_;
    const char32_t code = next_utf8(text_, after).value_or(0);
    const bool symbols = is_solo_char(code) || (is_symbol_char(code) && !starts_atom(code));
    symbols ? scan_symbols(token) : scan_name(token);
  }
}

void Lexer::scan_symbols(Token& token) {
  const size_t start = at_;
  for (size_t after = at_; after < text_.size() && is_symbol_char(next_utf8(text_, after).value_or(0));)
    at_ = after;
  if (at_ == start) next_utf8(text_, at_);  // a solo character
  token.kind = TokenKind::atom;
  token.value = terms_.atom(text_.substr(start, at_ - start));
}

void Lexer::scan_name(Token& token) {
  const size_t start = at_;
  const char32_t first =
      is_ascii(peek()) ? static_cast<char32_t>(text_[at_++]) : next_utf8(text_, at_).value_or(0);
  const bool variable = starts_variable(first);
  if (!variable && !starts_atom(first)) {
    fail(line_, fmt::format("unexpected character U+{:04X}{}", static_cast<uint32_t>(first),
                            is_curly_quote(first) ? ", a typographic quote: write ' or \" instead" : ""));
  }
  for (;;) {
    while (digit_value(peek()) != not_a_digit || peek() == '_') ++at_;
    size_t after = at_;
    if (is_ascii(peek()) || !is_name_char(next_utf8(text_, after).value_or(0))) break;
    at_ = after;
  }
  token.kind = variable ? TokenKind::variable : TokenKind::atom;
  if (token.kind == TokenKind::atom) token.value = terms_.atom(text_.substr(start, at_ - start));
}

/// Digits come in groups, as in 1_000_000 and 1 000 000.
bool Lexer::skip_digit_separator(int base) {
  size_t length = peek() == '_' || (peek() == ' ' && base == 10) ? 1 : 0;
  while (peek() == '_' && is_space(peek(length))) ++length;
  if (length == 0 || digit_value(peek(length)) >= base) return false;
  for (; length > 0; --length) line_ += text_[at_++] == '\n' ? 1 : 0;
  return true;
}

Term Lexer::scan_integer(int base) {
  std::string digits;
  while (digit_value(peek()) < base || skip_digit_separator(base)) digits += text_[at_++];
  int64_t value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value, base).ec == std::errc()) {
    return terms_.integer(value);
  }
  if (base == 10) return terms_.big_integer(digits.substr(digits.find_first_not_of('0')));
  if (digits.size() > limits::integer_bits) fail(line_, "an integer this long must be written in decimal");
  boost::multiprecision::cpp_int big;
  for (const char digit : digits) big = big * base + digit_value(digit);
  return terms_.big_integer(big.str());
}

Term Lexer::scan_character_code() {
  at_ += 2;
  if (at_ >= text_.size()) fail(line_, "0' needs a character after it");
  if (peek() == '\\') {
    std::string text;
    scan_escape(text);
    if (text.empty()) fail(line_, "0' needs a character after it");
    return terms_.integer(decode_utf8(text)[0]);
  }
  if (peek() == '\'' && peek(1) == '\'') ++at_;
  line_ += peek() == '\n' ? 1 : 0;
  return terms_.integer(next_utf8(text_, at_).value_or(0));
}

Term Lexer::scan_number(Token& token) {
  if (peek() == '0') {
    if (peek(1) == '\'') return scan_character_code();
    const int base = peek(1) == 'x' ? 16 : peek(1) == 'o' ? 8 : peek(1) == 'b' ? 2 : 0;
    if (digit_value(peek(2)) < base) {
      at_ += 2;
      return scan_integer(base);
    }
  }
  // Most numbers are a few digits, and then a comma or a bracket.
  int64_t small = 0;
  size_t length = 0;
  for (; length < std::numeric_limits<int64_t>::digits10 && is_digit(peek(length)); ++length)
    small = 10 * small + (peek(length) - '0');
  if (const char next = peek(length); next == ',' || next == ')' || next == ']') {
    at_ += length;
    return terms_.integer(small);
  }
  const size_t start = at_;
  const Term whole = scan_integer(10);
  if (peek() == '\'' && terms_.kind(whole) == TermKind::integer) {
    if (const int64_t base = terms_.integer_value(whole);
        base >= 2 && base <= 36 && digit_value(peek(1)) < base) {
      ++at_;
      return scan_integer(static_cast<int>(base));
    }
  }
  if (peek() == 'r' && is_digit(peek(1))) {
    ++at_;
    scan_integer(10);
    token.rational = true;
    return whole;
  }
  const bool grouped = text_.substr(start, at_ - start).find_first_of("_ ") != std::string_view::npos;
  const Term real = grouped ? no_term : scan_float(start);
  return real == no_term ? whole : real;
}

/// The float whose whole part has been read from `start`; `no_term` if no fraction or exponent follows.
Term Lexer::scan_float(size_t start) {
  const size_t whole_end = at_;
  const auto skip_digits_after = [&](size_t prefix) {
    if (!is_digit(peek(prefix))) return;
    for (at_ += prefix; is_digit(peek());) ++at_;
  };
  if (peek() == '.') skip_digits_after(1);
  if (const std::string_view suffix = text_.substr(at_, 3);
      at_ > whole_end && (suffix == "Inf" || suffix == "NaN")) {
    at_ += 3;
    return terms_.real(suffix == "Inf" ? std::numeric_limits<double>::infinity()
                                       : std::numeric_limits<double>::quiet_NaN());
  }
  if (peek() == 'e' || peek() == 'E') skip_digits_after(peek(1) == '+' || peek(1) == '-' ? 2 : 1);
  if (at_ == whole_end) return no_term;
  double value = 0;
  if (std::from_chars(text_.data() + start, text_.data() + at_, value).ec == std::errc())
    return terms_.real(value);
  if (text_.substr(start, at_ - start).find('-') == std::string_view::npos)
    fail(line_, "this float is out of range");
  return terms_.real(0);
}

std::string Lexer::scan_quoted() {
  const char quote = text_[at_++];
  const int opened = line_;
  std::string text;
  for (;;) {
    // As in SWI-Prolog, a few line breaks may stand in quotes; more mean a missing quote.
    if (at_ >= text_.size() || line_ > opened + 5)
      fail(opened, fmt::format("this {} quote is never closed", quote));
    if (peek() == '\\') {
      scan_escape(text);
      continue;
    }
    const char c = text_[at_++];
    if (c == quote) {
      if (peek() != quote) return text;
      ++at_;
    }
    line_ += c == '\n' ? 1 : 0;
    text += c;
  }
}

/// Reads exactly `digits` digits or, if that is 0, all of them and an optional closing backslash.
char32_t Lexer::scan_code(int base, int digits) {
  char32_t code = 0;
  int count = 0;
  for (; digit_value(peek()) < base && (digits == 0 || count < digits); ++count, ++at_) {
    code = code * base + digit_value(peek());
    if (code > 0x10FFFF) fail(line_, "this character code is out of range");
  }
  if (count == 0 || count < digits) fail(line_, "this escape sequence lacks digits");
  if (is_surrogate(code)) fail(line_, "this code is a surrogate, which is no character");
  if (digits == 0 && peek() == '\\') ++at_;
  return code;
}

void Lexer::scan_escape(std::string& text) {
  static constexpr std::string_view letters = "abfnrtves\\'\"`";
  static constexpr std::string_view meanings = "\a\b\f\n\r\t\v\x1B \\'\"`";
  ++at_;
  const char c = peek();
  if (is_digit(c)) return append_utf8(text, scan_code(8, 0));
  if (at_ < text_.size()) ++at_;
  if (const size_t found = letters.find(c); found != std::string_view::npos) {
    text += meanings[found];
  } else if (c == 'x' || c == 'u' || c == 'U') {
    append_utf8(text, scan_code(16, c == 'x' ? 0 : c == 'u' ? 4 : 8));
  } else if (c == '\n') {
    for (++line_; peek() != '\n' && is_space(peek());) ++at_;
  } else if (c == 'c') {
    for (; is_space(peek()); ++at_) line_ += peek() == '\n' ? 1 : 0;
  } else {
    fail(line_, "unknown escape sequence in quotes; write \\\\ for a backslash");
  }
}

}  // namespace musper::prolog
