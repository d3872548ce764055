// Conversions between atoms, strings, numbers and lists of characters. The library builds on these.
#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/machine.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

constexpr size_t characters_per_step = 8;

std::string atomic_text(Machine& m, Cell cell) {
  const TermKind kind = m.heap().kind(cell);
  if (kind == TermKind::variable || kind == TermKind::compound) m.type_error("atomic", cell);
  const Term term = Heap::term_of(cell);
  std::string text = kind == TermKind::atom || kind == TermKind::string || kind == TermKind::big_integer
                         ? m.terms().text(term)
                         : write_term(m.terms(), term);
  m.heap().charge(text.size() / characters_per_step);
  return text;
}

std::string list_text(Machine& m, Cell list) {
  if (m.heap().kind(list) == TermKind::string) return atomic_text(m, list);
  std::string text;
  for (const Cell item : m.items(list)) {
    if (m.heap().kind(item) == TermKind::atom) {
      const std::string character = atomic_text(m, item);
      if (decode_utf8(character).size() != 1) m.type_error("character", item);
      text += character;
    } else {
      if (m.integer(item) < 0 || m.integer(item) > 0x10FFFF) m.type_error("character_code", item);
      append_utf8(text, static_cast<char32_t>(m.integer(item)));
    }
  }
  return text;
}

/// Unifies `result` with `text` in the form that `kind` names.
bool deliver(Machine& m, const std::string& text, Cell kind, Cell result) {
  TermStore& terms = m.terms();
  const std::string form = atomic_text(m, kind);
  if (form == "atom") return m.unify_term(result, terms.atom(text));
  if (form == "string") return m.unify_term(result, terms.string(text));
  if (form == "number") {
    const std::optional<Term> number = parse_number(text, terms);
    return number && m.unify_term(result, *number);
  }
  if (form == "length") return m.unify_integer(result, static_cast<int64_t>(decode_utf8(text).size()));
  if (form == "upper" || form == "lower") {
    std::u32string codes = decode_utf8(text);
    for (char32_t& code : codes) code = form == "upper" ? to_upper(code) : to_lower(code);
    return m.unify_term(result, terms.atom(encode_utf8(codes)));
  }
  m.heap().charge(text.size());
  return m.unify_term(
      result, character_list(text, form == "codes" ? DoubleQuotes::codes : DoubleQuotes::chars, terms));
}

/// '$split'(+Text, +Separators, +Padding, -Strings), as split_string/4.
bool split(Machine& m, const Cell* args) {
  const std::u32string text = decode_utf8(atomic_text(m, args[0]));
  const std::u32string separators = decode_utf8(atomic_text(m, args[1]));
  const std::u32string padding = decode_utf8(atomic_text(m, args[2]));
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

}  // namespace

void define_text_builtins(BuiltinTable& table) {
  table.add("$convert", 3, [](Machine& m, const Cell* args) {
    return deliver(m, atomic_text(m, args[0]), args[1], args[2]);
  });
  table.add("$convert_list", 3,
            [](Machine& m, const Cell* args) { return deliver(m, list_text(m, args[0]), args[1], args[2]); });
  table.add("$concat", 3, [](Machine& m, const Cell* args) {
    std::string text;
    for (const Cell item : m.items(args[0])) text += atomic_text(m, item);
    return deliver(m, text, args[1], args[2]);
  });
  table.add("split_string", 4, split);
}

}  // namespace musper::prolog
