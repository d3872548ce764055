#pragma once

#include <locale>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace musper {

/// Half of a UTF-16 pair, and no character by itself.
constexpr bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

void append_utf8(std::string& text, char32_t code);

/// The character that begins with the byte `lead`, which is not ASCII and stands just before `at`.
std::optional<char32_t> finish_utf8(unsigned char lead, std::string_view text, size_t& at);

/// Decodes the character at `at` and steps past it. A malformed sequence gives nothing and steps one byte.
inline std::optional<char32_t> next_utf8(std::string_view text, size_t& at) {
  const auto lead = static_cast<unsigned char>(text[at++]);
  return lead < 0x80 ? lead : finish_utf8(lead, text, at);
}

std::u32string decode_utf8(std::string_view text);
std::string encode_utf8(std::u32string_view codes);

/// Case and character classes as Unicode has them, whatever the locale.
char32_t to_lower(char32_t code);
char32_t to_upper(char32_t code);
bool has_class(char32_t code, std::ctype_base::mask classes);

/// Splits at `separator`, leaving out empty pieces.
std::vector<std::string_view> words(std::string_view text, char separator = ' ');

/// Whether `word` is in a list of words with spaces between them.
bool has_word(std::string_view list, std::string_view word);

/// The name that `name` is most likely a slip for, if any is close.
std::optional<std::string> nearest_name(std::string_view name, const std::vector<std::string>& names);

/// The text on one line, with control characters spelled out, so that it cannot steer a terminal.
std::string printable(std::string_view text);

}  // namespace musper
