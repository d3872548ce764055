#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "prolog/lexer.hpp"
#include "prolog/operators.hpp"

namespace musper::prolog {

/// A term and its full stop. Its variables are numbered from 0 in order of appearance.
struct Sentence {
  Term term = no_term;
  int line = 0;
  /// If not empty, `term` is only a stand-in, because the text uses this syntax, which the engine lacks.
  std::string_view unsupported = {};
};

enum class DoubleQuotes : uint8_t { string, codes, chars, atom };

/// Reads terms as SWI-Prolog does. Throws SyntaxError with the line and the cause.
class Reader {
 public:
  Reader(std::string file, std::string_view text, TermStore& terms, const Operators& operators)
      : lexer_(std::move(file), text, terms), terms_(terms), operators_(operators) {}

  std::optional<Sentence> next();
  /// The names of the last sentence's variables, by number.
  [[nodiscard]] const std::vector<std::string_view>& variable_names() const { return names_; }
  [[nodiscard]] TextPosition position() const { return lexer_.position(); }
  void seek(TextPosition position) { lexer_.seek(position); }
  void set_double_quotes(DoubleQuotes meaning) { double_quotes_ = meaning; }

 private:
  /// In an argument, commas and bars end the term, whatever operators come before them.
  enum class Context : bool { clause, argument };

  struct Operand {
    Term term = no_term;
    int priority = 0;
  };

  void advance();
  Term take_value();
  void expect(char punctuation);
  [[noreturn]] void unexpected(const std::string& wanted) const;
  void deepen();
  Term parse(int most, Context context);
  Operand parse_operand(int most, Context context);
  Operand parse_after_atom(const Token& name, int most, Context context);
  Term parse_dict_parts(Term tag);
  Term parse_argument();
  Term parse_arguments(Term name);
  Term parse_list();
  Term variable(std::string_view name);
  Term quoted_text(Term text, DoubleQuotes meaning);
  [[nodiscard]] bool starts_operand() const;
  [[nodiscard]] Term operator_name(Context context) const;

  Lexer lexer_;
  TermStore& terms_;
  const Operators& operators_;
  DoubleQuotes double_quotes_ = DoubleQuotes::string;
  Token token_;
  int previous_line_ = 1;
  int depth_ = 0;
  std::string_view unsupported_;
  std::vector<std::string_view> names_;
  /// Of the names after the first few.
  std::unordered_map<std::string_view, uint32_t> numbers_;
  std::vector<Term> pending_;  // the arguments and items read so far, of all open terms
};

/// `text` as a list of codes or of one-character atoms.
Term character_list(std::string_view text, DoubleQuotes kind, TermStore& terms);

/// The number that `text` spells, as atom_number/2 reads it.
std::optional<Term> parse_number(std::string_view text, TermStore& terms);

}  // namespace musper::prolog
