// Conversions between atoms, strings, numbers, lists of characters and terms.
#include <algorithm>

#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/text_of.hpp"

namespace musper::prolog {
namespace {

[[noreturn]] void syntax_error(Machine& m, std::string_view cause) {
  m.raise("syntax_error", {m.terms().atom(cause)});
}

std::optional<Term> number_in(Machine& m, std::string_view text) {
  const size_t mark = text.find('r');
  if (mark != std::string_view::npos && parse_number(text.substr(0, mark), m.terms()) &&
      parse_number(text.substr(mark + 1), m.terms()))
    m.refuse("rational numbers are not supported");
  return parse_number(text, m.terms());
}

std::string_view without_leading_layout(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n\r\f\v"), text.size()));
}

/// Gives the text as a list, or compares it with a list or a string that is there already.
bool unify_spelling(Machine& m, Cell cell, const std::string& text, TextType list) {
  constexpr Spellings lists = spelled::string | spelled::list;
  if (const auto given = text_of(m, cell, lists)) return *given == text;
  if (unify_text(m, cell, text, list)) return true;
  if (m.heap().variables(cell).empty() || !m.heap().is(cell, atoms::cons, 2)) require_text(m, cell, lists);
  return false;
}

/// Gives the text as `type`, or compares it with any text that is there already.
bool unify_or_compare(Machine& m, Cell cell, const std::string& text, TextType type, Spellings accepted) {
  const std::optional<std::string> given = text_of(m, cell, accepted);
  return given ? *given == text : unify_text(m, cell, text, type);
}

/// atom_codes/2 and its kin: the first argument is `Whole`, and the second its spelling as `List`.
template <TextType Whole, TextType List>
bool spell(Machine& m, const Cell* args) {
  if (Heap::is_variable(args[0]))
    return unify_text(m, args[0], require_text(m, args[1], spelled::string | spelled::list), Whole);
  if (Whole == TextType::atom)
    return unify_spelling(m, args[1], require_text(m, args[0], spelled::atomic), List);
  return unify_or_compare(m, args[1], require_text(m, args[0], spelled::any), List,
                          spelled::string | spelled::list);
}

template <TextType List>
bool spell_number(Machine& m, const Cell* args) {
  constexpr Spellings lists = spelled::string | spelled::list;
  if (!Heap::is_variable(args[0])) {
    const std::optional<std::string> text = text_of(m, args[0], spelled::number);
    if (!text) m.type_error("number", args[0]);
    if (!text_of(m, args[1], lists)) return unify_spelling(m, args[1], *text, List);
  }
  const std::optional<Term> number = number_in(m, without_leading_layout(require_text(m, args[1], lists)));
  if (!number) syntax_error(m, "illegal_number");
  return m.unify_term(args[0], *number);
}

bool name_codes(Machine& m, const Cell* args) {
  const bool numeric =
      text_of(m, args[0], spelled::number) && text_of(m, args[1], spelled::string | spelled::list);
  if (!Heap::is_variable(args[0]) && !numeric) return spell<TextType::atom, TextType::codes>(m, args);
  const std::string text = require_text(m, args[1], spelled::string | spelled::list);
  const std::optional<Term> number = number_in(m, text);
  return m.unify_term(args[0], number ? *number : m.terms().atom(text));
}

bool atom_number(Machine& m, const Cell* args) {
  if (const auto text = text_of(m, args[0], spelled::atom | spelled::string)) {
    const std::optional<Term> number = number_in(m, *text);
    return number && m.unify_term(args[1], *number);
  }
  if (const auto text = text_of(m, args[1], spelled::number)) return m.unify_atom(args[0], *text);
  if (!Heap::is_variable(args[1])) m.type_error("number", args[1]);
  m.type_error("atom", args[0]);
}

bool number_string(Machine& m, const Cell* args) {
  if (Heap::is_variable(args[1]) || (m.heap().is(args[1], atoms::cons, 2) && !Heap::is_variable(args[0]) &&
                                     !text_of(m, args[1], spelled::list))) {
    const std::optional<std::string> text = text_of(m, args[0], spelled::number);
    if (!text) m.type_error("number", args[0]);
    return unify_text(m, args[1], *text, TextType::string);
  }
  if (!Heap::is_variable(args[0]) && !text_of(m, args[0], spelled::number)) m.type_error("number", args[0]);
  const std::string text = require_text(m, args[1], spelled::string | spelled::list);
  const std::optional<Term> number = number_in(m, without_leading_layout(text));
  return number && m.unify_term(args[0], *number);
}

bool atom_string(Machine& m, const Cell* args) {
  if (Heap::is_variable(args[0])) return m.unify_atom(args[0], require_text(m, args[1], spelled::any));
  if (!text_of(m, args[0], spelled::any) && text_of(m, args[1], spelled::any)) return false;
  return unify_or_compare(m, args[1], require_text(m, args[0], spelled::any), TextType::string, spelled::any);
}

bool char_code(Machine& m, const Cell* args) {
  std::array<std::optional<char32_t>, 2> codes;
  if (!Heap::is_variable(args[0])) {
    codes[0] = m.heap().kind(args[0]) == TermKind::atom ? character_of(m, args[0]) : std::nullopt;
    if (!codes[0]) m.type_error("character", args[0]);
  }
  if (!codes[0] || !Heap::is_variable(args[1])) {
    m.integer(args[1]);
    codes[1] = character_of(m, args[1]);
    if (!codes[1]) m.type_error("character_code", args[1]);
  }
  if (codes[0]) return m.unify_integer(args[1], *codes[0]);
  return m.unify_atom(args[0], encode_utf8(std::u32string(1, codes[1].value_or(0))));
}

bool text_length(Machine& m, const Cell* args) {
  const std::string text = require_text(m, args[0], spelled::any);
  if (!Heap::is_variable(args[1])) m.integer(args[1]);
  return m.unify_integer(args[1], std::ssize(decode_utf8(text)));
}

template <char32_t (*Change)(char32_t), TextType Result>
bool change_case(Machine& m, const Cell* args) {
  std::u32string codes = decode_utf8(require_text(m, args[0], spelled::atomic));
  std::ranges::transform(codes, codes.begin(), Change);
  if (!Heap::is_variable(args[1])) require_text(m, args[1], spelled::atomic);
  return unify_or_compare(m, args[1], encode_utf8(codes), Result, spelled::atomic);
}

/// '$concat'(+Parts, +Type, -Text)
bool concatenate(Machine& m, const Cell* args) {
  std::string text;
  for (const Cell item : m.items(args[0])) text += require_text(m, item, spelled::atomic);
  return unify_text(m, args[2], text, text_type(m, args[1]));
}

/// '$slice'(+Text, +Before, +Length, +Type, -Part)
bool slice(Machine& m, const Cell* args) {
  const std::u32string text = decode_utf8(require_text(m, args[0], spelled::atomic));
  const auto before = std::min(static_cast<size_t>(m.integer(args[1])), text.size());
  return unify_text(m, args[4], encode_utf8(text.substr(before, static_cast<size_t>(m.integer(args[2])))),
                    text_type(m, args[3]));
}

/// '$occurrences'(+Text, +Part, -Offsets)
bool occurrences(Machine& m, const Cell* args) {
  const std::u32string text = decode_utf8(require_text(m, args[0], spelled::atomic));
  const std::u32string part = decode_utf8(require_text(m, args[1], spelled::atomic));
  std::vector<Term> offsets;
  for (size_t at = text.find(part); at != std::u32string::npos; at = text.find(part, at + 1))
    offsets.push_back(m.terms().integer(static_cast<int64_t>(at)));
  return m.unify_term(args[2], m.terms().list(offsets));
}

/// '$split_at'(+Text, +Separator, -Atoms)
bool split_at(Machine& m, const Cell* args) {
  const std::string separator = require_text(m, args[1], spelled::atomic);
  if (separator.empty()) m.domain_error("non_empty_atom", args[1]);
  const std::string text = require_text(m, args[0], spelled::atomic);
  std::vector<Term> pieces;
  for (size_t at = 0; at <= text.size();) {
    const size_t end = std::min(text.find(separator, at), text.size());
    pieces.push_back(m.terms().atom(std::string_view(text).substr(at, end - at)));
    at = end + separator.size();
  }
  return m.unify_term(args[2], m.terms().list(pieces));
}

bool split_string(Machine& m, const Cell* args) {
  const std::u32string text = decode_utf8(require_text(m, args[0], spelled::text));
  const std::u32string separators = decode_utf8(require_text(m, args[1], spelled::text));
  const std::u32string padding = decode_utf8(require_text(m, args[2], spelled::text));
  if (!m.heap().is(args[3], atoms::cons, 2) && !Heap::is_variable(args[3])) m.items(args[3]);
  const auto pads = [&](size_t at) { return padding.find(text[at]) != std::u32string::npos; };
  size_t begin = 0;
  size_t limit = text.size();
  while (begin < limit && pads(begin)) ++begin;
  while (begin < limit && pads(limit - 1)) --limit;
  std::vector<Term> pieces;
  for (;;) {
    while (begin < limit && pads(begin)) ++begin;
    const size_t stop = std::min(text.find_first_of(separators, begin), limit);
    size_t end = stop;
    while (end > begin && pads(end - 1)) --end;
    pieces.push_back(m.terms().string(encode_utf8(std::u32string_view(text).substr(begin, end - begin))));
    if (stop == limit) return m.unify_term(args[3], m.terms().list(pieces));
    begin = stop + 1;
  }
}

/// '$read_text'(+Text, -Term, -VariableNames)
bool read_text(Machine& m, const Cell* args) {
  TermStore& terms = m.terms();
  const std::string text = require_text(m, args[0], spelled::any) + "\n.";
  if (without_leading_layout(text) == ".")
    return m.unify_atom(args[1], "end_of_file") && m.unify_term(args[2], atoms::nil);
  Reader reader("", text, terms, m.database().operators);
  reader.set_double_quotes(m.database().modules[user_module].double_quotes);
  Sentence sentence;
  try {
    sentence = reader.next().value_or(Sentence{terms.atom("end_of_file")});
  } catch (const SyntaxError& error) {
    if (std::string_view(error.what()).find("found '.'") != std::string_view::npos &&
        std::ranges::count(text, '.') > 1)
      m.refuse("dicts are not supported");
    syntax_error(m, "cannot_start_term");
  }
  if (!sentence.unsupported.empty()) m.refuse(std::string(sentence.unsupported));
  std::vector<Term> names;
  for (uint32_t i = 0; i < reader.variable_names().size(); ++i) {
    if (const std::string_view name = reader.variable_names()[i]; name != "_")
      names.push_back(terms.compound(atoms::equals, {terms.atom(name), terms.variable(i)}));
  }
  const Cell both = m.heap().build(terms.compound(atoms::minus, {sentence.term, terms.list(names)}));
  return m.heap().unify(args[1], m.heap().arg(both, 0)) && m.heap().unify(args[2], m.heap().arg(both, 1));
}

}  // namespace

void define_text_builtins(BuiltinTable& table) {
  using enum TextType;
  table.add("atom_codes", 2, spell<atom, codes>);
  table.add("atom_chars", 2, spell<atom, chars>);
  table.add("string_codes", 2, spell<string, codes>);
  table.add("string_chars", 2, spell<string, chars>);
  table.add("number_codes", 2, spell_number<codes>);
  table.add("number_chars", 2, spell_number<chars>);
  table.add("name", 2, name_codes);
  table.add("atom_number", 2, atom_number);
  table.add("number_string", 2, number_string);
  table.add("atom_string", 2, atom_string);
  table.add("char_code", 2, char_code);
  table.add("atom_length", 2, text_length);
  table.add("string_length", 2, text_length);
  table.add("upcase_atom", 2, change_case<to_upper, atom>);
  table.add("downcase_atom", 2, change_case<to_lower, atom>);
  table.add("string_upper", 2, change_case<to_upper, string>);
  table.add("string_lower", 2, change_case<to_lower, string>);
  table.add("text_to_string", 2, [](Machine& m, const Cell* args) {
    return unify_or_compare(m, args[1], require_text(m, args[0], spelled::text), string, spelled::any);
  });
  table.add("split_string", 4, split_string);
  table.add("$concat", 3, concatenate);
  table.add("$slice", 5, slice);
  table.add("$occurrences", 3, occurrences);
  table.add("$split_at", 3, split_at);
  table.add("$read_text", 3, read_text);
}

}  // namespace musper::prolog
