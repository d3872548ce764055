#include "prolog/text_of.hpp"

#include "logic/text.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

constexpr size_t characters_per_step = 8;

/// Reads a list of codes or of characters, and leaves `list` at the first cell that does not fit.
std::string list_text(Machine& m, Cell& list) {
  Heap& heap = m.heap();
  std::string text;
  const TermKind kind = heap.is(list, atoms::cons, 2) ? heap.kind(heap.arg(list, 0)) : TermKind::atom;
  for (; heap.is(list, atoms::cons, 2); list = heap.arg(list, 1)) {
    heap.charge();
    const std::optional<char32_t> code = character_of(m, heap.arg(list, 0));
    if (!code || heap.kind(heap.arg(list, 0)) != kind) break;
    append_utf8(text, *code);
  }
  return text;
}

}  // namespace

std::optional<char32_t> character_of(Machine& m, Cell cell) {
  constexpr int64_t last_code = 0x10FFFF;
  if (m.heap().kind(cell) == TermKind::integer) {
    const int64_t code = m.integer(cell);
    const auto character = static_cast<char32_t>(code);
    return code >= 0 && code <= last_code && !is_surrogate(character) ? std::optional(character)
                                                                      : std::nullopt;
  }
  if (m.heap().kind(cell) != TermKind::atom || m.atom_text(cell).empty()) return std::nullopt;
  size_t at = 0;
  const std::optional<char32_t> code = next_utf8(m.atom_text(cell), at);
  return at == m.atom_text(cell).size() ? code : std::nullopt;
}

std::optional<std::string> text_of(Machine& m, Cell cell, Spellings accepted) {
  const TermKind kind = m.heap().kind(cell);
  if (kind == TermKind::variable) return std::nullopt;
  if ((accepted & spelled::list) != 0 && (kind == TermKind::compound || cell == Heap::stored(atoms::nil))) {
    std::string text = list_text(m, cell);
    return cell == Heap::stored(atoms::nil) ? std::optional(std::move(text)) : std::nullopt;
  }
  const Spellings own = kind == TermKind::atom     ? spelled::atom
                        : kind == TermKind::string ? spelled::string
                                                   : spelled::number;
  if (kind == TermKind::compound || cell == Heap::stored(atoms::nil) || (accepted & own) == 0)
    return std::nullopt;
  const Term term = Heap::term_of(cell);
  std::string text = own == spelled::number ? write_atomic(m.terms(), term) : m.terms().text(term);
  m.heap().charge(text.size() / characters_per_step);
  return text;
}

std::string require_text(Machine& m, Cell cell, Spellings accepted) {
  if (std::optional<std::string> text = text_of(m, cell, accepted)) return std::move(*text);
  Heap& heap = m.heap();
  if ((accepted & spelled::list) == 0)
    m.type_error((accepted & spelled::number) != 0 ? "atomic" : "atom", cell);
  Cell rest = cell;
  list_text(m, rest);
  if (Heap::is_variable(rest)) m.raise("instantiation_error");
  if (!heap.is(rest, atoms::cons, 2)) m.type_error((accepted & spelled::atom) != 0 ? "text" : "list", cell);
  const bool codes = rest == cell || heap.kind(heap.arg(cell, 0)) == TermKind::integer;
  m.type_error(codes ? "character_code" : "character", heap.arg(rest, 0));
}

TextType text_type(Machine& m, Cell name) {
  const std::string& text = m.atom_text(name);
  using enum TextType;
  return text == "atom" ? atom : text == "string" ? string : text == "codes" ? codes : chars;
}

bool unify_text(Machine& m, Cell cell, std::string_view text, TextType type) {
  TermStore& terms = m.terms();
  if (type == TextType::atom || type == TextType::string) {
    m.heap().charge(text.size() / characters_per_step);
    return m.unify_term(cell, type == TextType::atom ? terms.atom(text) : terms.string(text));
  }
  m.heap().charge(text.size());
  return m.unify_term(
      cell, character_list(text, type == TextType::codes ? DoubleQuotes::codes : DoubleQuotes::chars, terms));
}

}  // namespace musper::prolog
