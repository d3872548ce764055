#include "prolog/reader.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::prolog {
namespace {

constexpr int clause_priority = 1200;

Term negated(Term number, TermStore& terms) {
  if (terms.kind(number) == TermKind::integer) return terms.integer(-terms.integer_value(number));
  if (terms.kind(number) == TermKind::real) return terms.real(-terms.real_value(number));
  if (terms.text(number) == "9223372036854775808") return terms.integer(INT64_MIN);
  return terms.big_integer("-" + terms.text(number));
}

}  // namespace

std::optional<Sentence> Reader::next() {
  names_.clear();
  unsupported_ = {};
  if (!numbers_.empty()) numbers_ = {};
  lexer_.read(token_);
  if (token_.kind == TokenKind::end_of_file) return std::nullopt;
  const int line = token_.line;
  const Term term = parse(clause_priority, Context::clause);
  if (token_.kind == TokenKind::full_stop) return Sentence{term, line, unsupported_};
  if (token_.kind == TokenKind::end_of_file || token_.line > previous_line_) {
    lexer_.fail(previous_line_, "syntax error: a full stop or a comma is missing at the end of this line");
  }
  unexpected("an operator or a full stop");
}

void Reader::advance() {
  previous_line_ = token_.line;
  if (token_.rational) unsupported_ = "rational numbers are not supported";
  lexer_.read(token_);
}

Term Reader::take_value() {
  const Term value = token_.value;
  advance();
  return value;
}

void Reader::expect(char punctuation) {
  if (!token_.is(punctuation)) unexpected(fmt::format("an operator, a comma or '{}'", punctuation));
  advance();
}

void Reader::unexpected(const std::string& wanted) const {
  if (token_.kind == TokenKind::end_of_file) {
    lexer_.fail(previous_line_, fmt::format("syntax error: expected {}, but the file ends", wanted));
  }
  std::string hint;
  if (token_.spelling == ".") hint = " (a full stop needs a space or a line break after it)";
  if (token_.spelling.starts_with('#')) hint = " (CLP(FD) operators need :- use_module(library(clpfd)).)";
  if (token_.is('(') && token_.after_layout) hint = " (no space may stand between a name and its bracket)";
  lexer_.fail(token_.line,
              fmt::format("syntax error: expected {}, but found '{:.40}'{}", wanted, token_.spelling, hint));
}

void Reader::deepen() {
  if (++depth_ > limits::nesting) {
    lexer_.fail(token_.line, fmt::format("this term nests deeper than the limit of {}", limits::nesting));
  }
}

Term Reader::operator_name(Context context) const {
  if (token_.kind == TokenKind::atom) return token_.quoted || token_.spelling == "." ? no_term : token_.value;
  if (context == Context::argument) return no_term;
  return token_.is(',') ? Term{atoms::comma} : token_.is('|') ? Term{atoms::bar} : no_term;
}

Term Reader::parse(int most, Context context) {
  const int outer_depth = depth_;
  deepen();
  const Operand first = parse_operand(most, context);
  Term left = first.term;
  int left_priority = first.priority;
  for (Term name = operator_name(context); name != no_term; name = operator_name(context)) {
    const OperatorRoles roles = operators_.roles(name);
    const auto fits = [&](Operator op) {
      return op.priority > 0 && op.priority <= most && left_priority <= op.left;
    };
    if (!fits(roles.infix) && !fits(roles.postfix)) break;
    advance();
    if (fits(roles.infix) && (starts_operand() || !fits(roles.postfix))) {
      left = terms_.compound(name, {left, parse(roles.infix.right, context)});
      left_priority = roles.infix.priority;
    } else {
      left = terms_.compound(name, {left});
      left_priority = roles.postfix.priority;
    }
    deepen();
  }
  depth_ = outer_depth;
  return left;
}

bool Reader::starts_operand() const {
  if (token_.kind == TokenKind::punctuation) return token_.is('(') || token_.is('[') || token_.is('{');
  return token_.kind != TokenKind::full_stop && token_.kind != TokenKind::end_of_file;
}

Reader::Operand Reader::parse_operand(int most, Context context) {
  if (!starts_operand()) unexpected("a term");
  Token first = token_;
  advance();
  switch (first.kind) {
    case TokenKind::number: return {first.value};
    case TokenKind::string: return {quoted_text(first.value, double_quotes_)};
    case TokenKind::codes: return {quoted_text(first.value, DoubleQuotes::codes)};
    case TokenKind::atom: return parse_after_atom(first, most, context);
    case TokenKind::variable:
      if (token_.is('(') && !token_.after_layout) {
        lexer_.fail(first.line,
                    fmt::format("syntax error: '{}' starts with a capital or _, so it is a variable "
                                "and cannot have arguments",
                                first.spelling));
      }
      return {parse_dict_parts(variable(first.spelling))};
    default: break;
  }
  if ((first.is('{') && token_.is('}')) || (first.is('[') && token_.is(']'))) {
    advance();
    first.value = first.is('{') ? atoms::curly : atoms::nil;
    return parse_after_atom(first, most, context);
  }
  if (first.is('[')) return {parse_list()};
  const Term inner = parse(clause_priority, Context::clause);
  expect(first.is('(') ? ')' : '}');
  return {first.is('(') ? inner : terms_.compound(atoms::curly, {inner})};
}

/// Passes over the rest of `Tag{key:value}` and `Dict.key`, if any follows.
Term Reader::parse_dict_parts(Term tag) {
  while (!token_.after_layout &&
         (token_.is('{') || (token_.kind == TokenKind::atom && token_.spelling == "."))) {
    unsupported_ = "dicts are not supported";
    if (!token_.is('{')) advance();
    parse(0, Context::argument);
  }
  return tag;
}

Reader::Operand Reader::parse_after_atom(const Token& name, int most, Context context) {
  if (token_.is('(') && !token_.after_layout) return {parse_arguments(name.value)};
  if (name.quoted || !starts_operand()) return {name.value};
  if (name.value == atoms::minus && token_.kind == TokenKind::number && !token_.after_layout) {
    return {negated(take_value(), terms_)};
  }
  const Operator prefix = operators_.roles(name.value).prefix;
  if (prefix.priority == 0) {
    const bool tag = token_.is('{') && is_name_char(static_cast<unsigned char>(name.spelling[0]));
    return {tag ? parse_dict_parts(name.value) : name.value};
  }
  if (token_.kind == TokenKind::atom && !token_.quoted) {
    // In `- = X` the minus is an atom, but in `\+ =(X,Y)` it is an operator.
    const OperatorRoles next = operators_.roles(token_.value);
    if (next.infix.priority > 0 && next.prefix.priority == 0 && !lexer_.is_before('(')) return {name.value};
  }
  if (prefix.priority > most)
    unsupported_ = "SWI-Prolog skips this clause, because operators' priorities clash in it: add brackets";
  return {terms_.compound(name.value, {parse(std::min(prefix.right, most), context)}),
          std::min(prefix.priority, most)};
}

Term Reader::parse_argument() {
  // Most of a large file is facts, whose arguments are single tokens.
  const bool is_constant = token_.kind == TokenKind::atom || token_.kind == TokenKind::number;
  if (is_constant && (lexer_.is_before(',') || lexer_.is_before(')'))) return take_value();
  return parse(clause_priority, Context::argument);
}

Term Reader::parse_arguments(Term name) {
  const size_t start = pending_.size();
  do {
    advance();
    if (token_.is(')') && pending_.size() == start) {
      unsupported_ = "compound terms without arguments, such as f(), are not supported";
      break;
    }
    const Term argument = parse_argument();
    pending_.push_back(argument);
  } while (token_.is(','));
  expect(')');
  const Term term = terms_.compound(name, std::span(pending_).subspan(start));
  pending_.resize(start);
  return term;
}

Term Reader::parse_list() {
  const size_t start = pending_.size();
  Term tail = atoms::nil;
  for (;;) {
    const Term item = parse_argument();
    pending_.push_back(item);
    if (!token_.is(',')) break;
    advance();
  }
  if (token_.is('|')) {
    advance();
    tail = parse(clause_priority, Context::argument);
  }
  expect(']');
  const Term list = terms_.list(std::span(pending_).subspan(start), tail);
  pending_.resize(start);
  return list;
}

Term Reader::variable(std::string_view name) {
  // Only a clause with many variables is worth a hash table.
  constexpr size_t listed = 16;
  auto number = static_cast<uint32_t>(names_.size());
  if (name != "_") {
    const auto first_names = std::span(names_).first(std::min(listed, names_.size()));
    const auto found = static_cast<uint32_t>(std::ranges::find(first_names, name) - first_names.begin());
    number = found < listed ? found : numbers_.try_emplace(name, number).first->second;
  }
  if (number == names_.size()) names_.push_back(name);
  return terms_.variable(number);
}

Term Reader::quoted_text(Term text, DoubleQuotes meaning) {
  if (meaning == DoubleQuotes::string) return text;
  if (meaning == DoubleQuotes::atom) return terms_.atom(terms_.text(text));
  return character_list(terms_.text(text), meaning, terms_);
}

Term character_list(std::string_view text, DoubleQuotes kind, TermStore& terms) {
  std::vector<Term> items;
  for (const char32_t code : decode_utf8(text)) {
    items.push_back(kind == DoubleQuotes::codes ? terms.integer(code) : terms.atom(encode_utf8({&code, 1})));
  }
  return terms.list(items);
}

std::optional<Term> parse_number(std::string_view text, TermStore& terms) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || text[0] < '0' || text[0] > '9') return std::nullopt;
  try {
    Token token;
    Lexer("", text, terms).read(token);
    if (token.spelling.size() != text.size() || token.rational) return std::nullopt;
    return negative ? negated(token.value, terms) : token.value;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace musper::prolog
