#pragma once

// Prolog has many ways to spell the text ab: ab, "ab", [a,b] and [97,98]. Each built-in takes some of them.

#include <optional>
#include <string>

#include "prolog/machine.hpp"

namespace musper::prolog {

/// A set of spellings.
using Spellings = uint8_t;
namespace spelled {
inline constexpr Spellings atom = 1;
inline constexpr Spellings string = 2;
inline constexpr Spellings number = 4;
inline constexpr Spellings list = 8;
inline constexpr Spellings atomic = atom | string | number;
inline constexpr Spellings text = atom | string | list;
inline constexpr Spellings any = atomic | list;
}  // namespace spelled

/// The text as UTF-8; nothing if the cell is not spelled in one of the accepted ways.
std::optional<std::string> text_of(Machine& m, Cell cell, Spellings accepted);
/// The same, but raises Prolog's error.
std::string require_text(Machine& m, Cell cell, Spellings accepted);
/// The code of a one-character atom, or the code itself.
std::optional<char32_t> character_of(Machine& m, Cell cell);

enum class TextType : uint8_t { atom, string, codes, chars };
/// From the atom `atom`, `string`, `codes` or `chars`.
TextType text_type(Machine& m, Cell name);
bool unify_text(Machine& m, Cell cell, std::string_view text, TextType type);

}  // namespace musper::prolog
