// The classes of char_type/2 that take no argument. library/text.pl has the others.
#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/lexer.hpp"
#include "prolog/text_of.hpp"

namespace musper::prolog {
namespace {

std::optional<bool> is_of_class(char32_t code, std::string_view name) {
  using Classes = std::ctype_base;
  constexpr std::array<std::pair<std::string_view, Classes::mask>, 10> classes = {
      {{"alnum", Classes::alnum},
       {"alpha", Classes::alpha},
       {"cntrl", Classes::cntrl},
       {"digit", Classes::digit},
       {"space", Classes::space},
       {"graph", Classes::graph},
       {"print", Classes::print},
       {"upper", Classes::upper},
       {"lower", Classes::lower},
       {"punct", Classes::punct}}};
  for (const auto& [own, mask] : classes) {
    if (own == name) return has_class(code, mask);
  }
  const auto among = [&](std::u32string_view codes) { return codes.find(code) != std::u32string_view::npos; };
  if (name == "csym" || name == "prolog_identifier_continue") return is_name_char(code);
  if (name == "csymf") return code == '_' || has_class(code, Classes::alpha);
  if (name == "prolog_var_start") return starts_variable(code);
  if (name == "prolog_atom_start") return starts_atom(code);
  if (name == "prolog_symbol") return is_symbol_char(code);
  if (name == "ascii") return code < 0x80;
  if (name == "white") return among(U" \t");
  if (name == "end_of_line") return among(U"\n\r");
  if (name == "newline") return among(U"\n");
  if (name == "period") return among(U".?!");
  if (name == "quote") return among(U"'\"`");
  if (name == "end_of_file") return false;
  return std::nullopt;
}

char32_t require_character(Machine& m, Cell cell) {
  std::optional<char32_t> code = character_of(m, cell);
  if (const auto text = text_of(m, cell, spelled::text); text && decode_utf8(*text).size() == 1)
    code = decode_utf8(*text)[0];
  if (!code) m.type_error("character", cell);
  return *code;
}

}  // namespace

void define_character_types(BuiltinTable& table) {
  table.add("$character", 2, [](Machine& m, const Cell* args) {
    return args[0] != Heap::stored(m.terms().integer(-1)) &&
           m.unify_integer(args[1], require_character(m, args[0]));
  });
  table.add("$character_class", 2, [](Machine& m, const Cell* args) {
    const std::optional<bool> answer = is_of_class(require_character(m, args[0]), m.atom_text(args[1]));
    if (!answer) m.type_error("char_type", args[1]);
    return *answer;
  });
  table.add("$cases", 3, [](Machine& m, const Cell* args) {
    const char32_t code = require_character(m, args[0]);
    return m.unify_integer(args[1], to_lower(code)) && m.unify_integer(args[2], to_upper(code));
  });
}

}  // namespace musper::prolog
