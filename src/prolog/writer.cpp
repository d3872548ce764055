#include "prolog/writer.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <utility>

#include <map>
#include "logic/bitset.hpp"
#include "logic/text.hpp"
#include "prolog/lexer.hpp"
#include "prolog/swi_prolog.hpp"

namespace musper::prolog {
namespace {

constexpr size_t longest_message_term = 200;

std::string quote(std::string_view text, char mark) {
  std::string out(1, mark);
  constexpr std::string_view controls = "\a\b\f\n\r\t\v";
  for (const char c : text) {
    if (const size_t at = controls.find(c); at != std::string_view::npos) {
      out += {'\\', "abfnrtv"[at]};
    } else if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      out += fmt::format("\\x{:X}\\", static_cast<int>(c));
    } else {
      out.append(c == mark || c == '\\' ? "\\" : "") += c;
    }
  }
  return out + mark;
}

/// Writes in functional notation until `out` is longer than `most`. `variable(number)` writes a variable.
template <class Variable>
void write(const TermStore& terms, Term term, std::string& out, size_t most, const Variable& variable) {
  if (terms.is_variable(term)) return variable(terms.variable_number(term));
  if (terms.is(term, atoms::cons, 2)) {
    for (char separator = '['; terms.is(term, atoms::cons, 2); separator = ',', term = terms.arg(term, 1)) {
      if (out.size() > most) return;
      write(terms, terms.arg(term, 0), out += separator, most, variable);
    }
    if (term != atoms::nil) write(terms, term, out += '|', most, variable);
    out += ']';
    return;
  }
  out += write_atomic(terms, terms.name(term));
  for (uint32_t i = 0; i < terms.arity(term); ++i) {
    if (out.size() > most) return;
    write(terms, terms.arg(term, i), out += i == 0 ? '(' : ',', most, variable);
  }
  if (terms.arity(term) > 0) out += ')';
}

/// The same, with unification, comparison and negation as operators.
template <class Variable>
void write_goal(const TermStore& terms, Term goal, std::string& out, const Variable& variable) {
  if (terms.is(goal, "\\+", 1)) return write_goal(terms, terms.arg(goal, 0), out += "\\+ ", variable);
  if (terms.arity(goal) != 2 ||
      !has_word("= \\= == \\== < > =< >= =:= =\\= is", terms.text(terms.name(goal))))
    return write(terms, goal, out, SIZE_MAX, variable);
  for (const uint32_t side : {0U, 1U}) {
    const Term operand = terms.arg(goal, side);
    // An atom such as `-` or `mod` would be read as an operator.
    const bool bare =
        terms.kind(operand) != TermKind::atom || operand == atoms::nil ||
        std::ranges::count(swi::operators(), terms.text(operand), &swi::OperatorDeclaration::name) == 0;
    write(terms, operand, out += bare ? "" : "(", SIZE_MAX, variable);
    out += (bare ? "" : ")") + (side == 0 ? " " + terms.text(terms.name(goal)) + " " : "");
  }
}

/// A folded literal such as `colour(B,_)` as the one that it stands for, with `spare` in that place.
Literal with_lone_variable(const Space& space, Literal literal, Var spare) {
  const std::optional<Folding>& folding = space.predicates[literal.predicate()].traits.folding;
  if (!folding || folding->variables == folding->constants || spare >= limits::variables) return literal;
  std::vector<Var> args;
  for (int at = 0, kept = 0; at <= literal.arity(); ++at)
    args.push_back(has_bit(folding->places, at) ? spare : literal.arg(kept++));
  return {folding->source, args};
}

}  // namespace

std::string quote_atom(std::string_view name) {
  const std::u32string codes = decode_utf8(name);
  const bool word =
      !codes.empty() && starts_atom(codes[0]) && std::all_of(codes.begin(), codes.end(), is_name_char);
  const bool symbols = !name.empty() && name != "." && !name.starts_with("/*") && !starts_atom(codes[0]) &&
                       std::all_of(codes.begin(), codes.end(), is_symbol_char);
  const bool solo = name == "{}" || name == "!" || name == ";";
  return word || symbols || solo ? std::string(name) : quote(name, '\'');
}

std::string write_real(double value) {
  if (std::isnan(value)) return "1.5NaN";
  if (std::isinf(value)) return value > 0 ? "1.0Inf" : "-1.0Inf";
  // The shortest digits that read back, with an exponent from 1e15 up.
  std::string text = fmt::format("{}", value);
  if (std::fabs(value) >= 1e15 && text.find('e') == std::string::npos) {
    std::array<char, 32> buffer{};
    text.assign(buffer.data(),
                std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific).ptr);
  }
  if (const size_t zero = text.find("e-0"); zero != std::string::npos) text.erase(zero + 2, 1);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

std::string write_atomic(const TermStore& terms, Term term) {
  switch (terms.kind(term)) {
    case TermKind::integer: return std::to_string(terms.integer_value(term));
    case TermKind::real: return write_real(terms.real_value(term));
    case TermKind::string: return quote(terms.text(term), '"');
    case TermKind::atom: return term == atoms::nil ? "[]" : quote_atom(terms.text(term));
    default: return terms.text(term);
  }
}

std::string write_term(const TermStore& terms, Term term) {
  std::string out;
  write(terms, term, out, longest_message_term, [&](uint32_t number) { out += fmt::format("_{}", number); });
  if (out.size() <= longest_message_term) return out;
  return encode_utf8(decode_utf8(out).substr(0, longest_message_term)) + "...";
}

std::string write_constant(const TermStore& terms, Term term) { return spelling_of(terms, term, 0).texts[0]; }

Spelling spelling_of(const TermStore& terms, Term goal, uint32_t arguments) {
  Spelling spelling;
  std::string out;
  write_goal(terms, goal, out, [&](uint32_t number) {
    if (number >= arguments) return out.push_back('_');
    spelling.texts.push_back(std::exchange(out, {}));
    spelling.arguments.push_back(static_cast<int>(number));
  });
  spelling.texts.push_back(std::move(out));
  return spelling;
}

std::string write_clause(const TermStore& terms, const Clause& clause) {
  std::string out;
  std::map<uint32_t, size_t> numbers;
  const auto variable = [&](uint32_t number) {
    out += fmt::format("V{}", numbers.try_emplace(number, numbers.size()).first->second);
  };
  write(terms, clause.head, out, SIZE_MAX, variable);
  std::string_view separator = ":- ";
  for (const Term goal :
       clause.body == atoms::truth ? std::vector<Term>() : terms.flatten(clause.body, atoms::comma))
    write_goal(terms, goal, out += std::exchange(separator, ","), variable);
  return out + '.';
}

std::string write_indicator(const TermStore& terms, Term goal) {
  return fmt::format("{}/{}", write_term(terms, terms.name(goal)), terms.arity(goal));
}

std::string write_indicator(const TermStore& terms, Key key) {
  return fmt::format("{}/{}", write_term(terms, name_of(key)), arity_of(key));
}

std::string write_literal(const Space& space, Literal literal, const VariableNames& names) {
  const Predicate& predicate = space.predicates[literal.predicate()];
  const auto& [texts, arguments] = predicate.traits.spelling;
  if (!texts.empty()) {
    std::string text = texts[0];
    for (size_t i = 0; i < arguments.size(); ++i) text += names[literal.arg(arguments[i])] + texts[i + 1];
    return text;
  }
  std::string text = quote_atom(predicate.name);
  for (int i = 0; i < literal.arity(); ++i) text += (i == 0 ? '(' : ',') + names[literal.arg(i)];
  return literal.arity() > 0 ? text + ')' : text;
}

std::string write_literal(const Space& space, Literal literal) {
  VariableNames names;
  for (int i = 0; i < literal.arity(); ++i) names[literal.arg(i)] = fmt::format("V{}", literal.arg(i));
  return write_literal(space, literal, names);
}

std::string write_rule(const Space& space, const Rule& rule) {
  VariableNames names;
  for (const Constant& constant : rule.constants) names[constant.variable] = constant.text;
  int numbered = 0;
  const auto spare = static_cast<Var>(std::countr_one(rule.vars()));
  const auto write_next = [&](Literal given) {
    const Literal literal = with_lone_variable(space, given, spare);
    if (literal != given) names[spare].clear();
    for (int i = 0; i < literal.arity(); ++i) {
      if (std::string& name = names[literal.arg(i)]; name.empty()) name = fmt::format("V{}", numbered++);
    }
    return write_literal(space, literal, names);
  };
  std::string text = rule.headless() ? "" : write_next(rule.head);
  for (size_t i = 0; i < rule.body.size(); ++i) {
    text += i == 0 ? ":- " : ",";
    text += (space.is_negated_in(rule.head, rule.body[i]) ? "\\+ " : "") + write_next(rule.body[i]);
  }
  return text + '.';
}

}  // namespace musper::prolog
