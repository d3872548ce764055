#include "prolog/term_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "prolog/heap.hpp"
#include "prolog/lexer.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

class TermWriter {
 public:
  TermWriter(const TermStore& terms, const Operators& operators, WriteOptions options)
      : terms_(terms), operators_(operators), options_(options) {}

  std::string text(Term term) {
    if (options_.lettered) name_variables(term);
    write(term, clause_level, true);
    return std::move(out_);
  }

 private:
  static constexpr int clause_level = 1200;
  static constexpr int argument_level = 999;
  static constexpr size_t longest = size_t{1} << 26U;

  static std::string letter(int64_t number) {
    return static_cast<char>('A' + number % 26) + (number < 26 ? "" : std::to_string(number / 26));
  }

  void name_variables(Term term) {
    if (terms_.nodes(term) == TermStore::most_nodes && !terms_.ground(term)) too_large();
    const std::vector<uint32_t> occurrences = terms_.variables(term);
    names_.resize(terms_.variable_count(term));
    int64_t next = 0;
    for (const uint32_t variable : occurrences) {
      if (names_[variable].empty())
        names_[variable] = std::ranges::count(occurrences, variable) == 1 ? "_" : letter(next++);
    }
  }

  [[noreturn]] static void too_large() { throw Undecided{"a term is too large to write"}; }

  /// Adds a token, after a space if it would otherwise run into the one before. Returns whether it did.
  bool token(std::string_view text) {
    if (text.empty()) return false;
    size_t at = 0;
    const char32_t first = next_utf8(text, at).value_or(0);
    const bool quote = first == '\'' || first == '"';
    const bool apart = (is_name_char(last_) && is_name_char(first)) ||
                       (is_symbol_char(last_) && is_symbol_char(first)) || (quote && last_ == first) ||
                       (first == '\'' && last_ >= '0' && last_ <= '9') ||
                       (after_prefix_ && (first == '(' || first == '{'));
    if (apart) out_ += ' ';
    raw(text);
    return apart;
  }

  void raw(std::string_view text) {
    if ((out_ += text).size() > longest) too_large();
    size_t at = text.size() - 1;
    while (at > 0 && (static_cast<unsigned char>(text[at]) & 0xC0U) == 0x80) --at;
    last_ = next_utf8(text, at).value_or(0);
    after_prefix_ = false;
  }

  bool atom(Term name) {
    if (!options_.quoted) return token(terms_.text(name));
    const std::string quoted = write_atomic(terms_, name);
    if (options_.character_escapes || quoted == terms_.text(name)) return token(quoted);
    const std::string mark(1, quoted[0]);
    return token(mark + boost::replace_all_copy(terms_.text(name), mark, mark + mark) + mark);
  }
  void comma() { raw(options_.spaced ? ", " : ","); }

  /// `alone` is set where an operator needs no brackets: at the top, and as an argument or an item.
  void write(Term term, int most, bool alone = false) {
    if (++depth_ > 2 * limits::nesting) too_large();
    switch (terms_.kind(term)) {
      case TermKind::variable: {
        const uint32_t number = terms_.variable_number(term);
        token(options_.lettered ? names_[number] : fmt::format("_G{}", number));
        break;
      }
      case TermKind::atom: bracketed(!alone && operators_.roles(term).any(), [&] { atom(term); }); break;
      case TermKind::string:
        if (options_.quoted)
          atom(term);
        else if (!terms_.text(term).empty())
          raw(terms_.text(term));
        break;
      case TermKind::compound: compound(term, most); break;
      default: token(write_atomic(terms_, term));
    }
    --depth_;
  }

  template <class Inside>
  void bracketed(bool needed, Inside inside) {
    if (needed) token("(");
    inside();
    if (needed) raw(")");
  }

  void compound(Term term, int most) {
    if (terms_.is(term, atoms::cons, 2)) return list(term);
    if (options_.numbervars && terms_.is(term, "$VAR", 1) && numbered_variable(terms_.arg(term, 0))) return;
    if (terms_.is(term, atoms::curly, 1) && !options_.lettered) {
      token("{");
      write(terms_.arg(term, 0), clause_level, true);
      return raw("}");
    }
    if (!options_.ignore_ops && with_operator(term, most)) return;
    atom(terms_.name(term));
    raw("(");
    for (uint32_t i = 0; i < terms_.arity(term); ++i) {
      if (i > 0) comma();
      write(terms_.arg(term, i), argument_level, true);
    }
    raw(")");
  }

  bool numbered_variable(Term number) {
    if (terms_.kind(number) != TermKind::integer) return false;
    const int64_t value = terms_.integer_value(number);
    token(value >= 0 ? letter(value) : fmt::format("S_{}", 0 - static_cast<uint64_t>(value)));
    return true;
  }

  void list(Term term) {
    token("[");
    for (;;) {
      write(terms_.arg(term, 0), argument_level, true);
      term = terms_.arg(term, 1);
      if (!terms_.is(term, atoms::cons, 2)) break;
      comma();
    }
    if (term != atoms::nil) {
      raw("|");
      write(term, argument_level, true);
    }
    raw("]");
  }

  bool with_operator(Term term, int most) {
    const Term name = terms_.name(term);
    const OperatorRoles roles = operators_.roles(name);
    if (terms_.arity(term) == 2 && roles.infix.priority > 0) {
      bracketed(roles.infix.priority > most, [&] { infix(term, roles.infix); });
    } else if (terms_.arity(term) == 1 && roles.prefix.priority > 0) {
      bracketed(roles.prefix.priority > most, [&] { prefix(term, roles.prefix); });
    } else if (terms_.arity(term) == 1 && roles.postfix.priority > 0) {
      bracketed(roles.postfix.priority > most, [&] {
        write(terms_.arg(term, 0), roles.postfix.left);
        atom(name);
      });
    } else {
      return false;
    }
    return true;
  }

  void infix(Term term, Operator op) {
    const Term name = terms_.name(term);
    write(terms_.arg(term, 0), op.left);
    if (name == atoms::comma) {
      comma();
    } else if (name == atoms::bar) {
      raw("|");
    } else if (atom(name)) {
      raw(" ");
    }
    write(terms_.arg(term, 1), op.right);
  }

  [[nodiscard]] bool starts_with_text(Term term) const {
    return terms_.kind(term) == TermKind::string || terms_.kind(term) == TermKind::atom;
  }

  void prefix(Term term, Operator op) {
    atom(terms_.name(term));
    after_prefix_ = true;
    const size_t operand = out_.size();
    write(terms_.arg(term, 0), op.right);
    // -(1) is not the number -1.
    if (terms_.name(term) == atoms::minus && !starts_with_text(terms_.arg(term, 0)) &&
        operand < out_.size() && out_[operand] >= '0' && out_[operand] <= '9')
      out_.insert(operand, " ");
  }

  const TermStore& terms_;
  const Operators& operators_;
  WriteOptions options_;
  std::vector<std::string> names_;
  std::string out_;
  char32_t last_ = 0;
  bool after_prefix_ = false;
  int depth_ = 0;
};

}  // namespace

std::string term_text(const TermStore& terms, const Operators& operators, Term term, WriteOptions options) {
  return TermWriter(terms, operators, options).text(term);
}

}  // namespace musper::prolog
