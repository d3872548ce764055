#pragma once

#include <string>
#include <string_view>

#include "logic/terms.hpp"
#include "musper/error.hpp"

namespace musper::prolog {

enum class TokenKind : uint8_t { atom, variable, number, string, codes, punctuation, full_stop, end_of_file };

/// A word of Prolog text. Its spelling points into the text.
struct Token {
  TokenKind kind = TokenKind::end_of_file;
  Term value = no_term;  // of an atom, a number or a quoted text
  std::string_view spelling;
  int line = 1;
  bool quoted = false;
  bool after_layout = false;
  /// A number such as 1r3, whose value is only its numerator.
  bool rational = false;

  [[nodiscard]] bool is(char punctuation) const {
    return kind == TokenKind::punctuation && spelling[0] == punctuation;
  }
};

/// Whether the character can stand in an atom such as `=..`.
bool is_symbol_char(char32_t code);
/// Whether the character can stand in an unquoted name.
bool is_name_char(char32_t code);
bool starts_variable(char32_t code);
bool starts_atom(char32_t code);

/// How far a text has been read.
struct TextPosition {
  size_t offset = 0;
  int line = 1;
};

/// Text that is not Prolog.
class SyntaxError : public InputError {
  using InputError::InputError;
};

/// Splits UTF-8 Prolog text into tokens. Throws SyntaxError.
class Lexer {
 public:
  Lexer(std::string file, std::string_view text, TermStore& terms);

  /// Overwrites the token in place, since copying one costs more than scanning it.
  void read(Token& token);
  [[nodiscard]] TextPosition position() const { return {at_, line_}; }
  void seek(TextPosition position) {
    at_ = position.offset;
    line_ = position.line;
  }
  /// Whether the character directly follows the last token.
  [[nodiscard]] bool is_before(char next) const { return peek() == next; }
  [[noreturn]] void fail(int line, const std::string& cause) const;

 private:
  [[nodiscard]] char peek(size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  bool skip_layout();
  void scan(Token& token);
  void scan_name(Token& token);
  void scan_symbols(Token& token);
  Term scan_number(Token& token);
  Term scan_float(size_t start);
  bool skip_digit_separator(int base);
  Term scan_integer(int base);
  Term scan_character_code();
  std::string scan_quoted();
  void scan_escape(std::string& text);
  char32_t scan_code(int base, int digits);

  std::string file_;
  std::string_view text_;
  TermStore& terms_;
  size_t at_ = 0;
  int line_ = 1;
};

}  // namespace musper::prolog
