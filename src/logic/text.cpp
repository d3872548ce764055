#include "logic/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace musper {
namespace {

/// The character tables of Unicode, whatever the user's locale.
const std::ctype<wchar_t>& unicode() {
  static const std::locale locale = [] {
    try {
      return std::locale("C.UTF-8");
    } catch (const std::runtime_error&) {
      return std::locale::classic();
    }
  }();
  return std::use_facet<std::ctype<wchar_t>>(locale);
}

const std::ctype<wchar_t>& tables_for(char32_t code) {
  return code < 0x80 ? std::use_facet<std::ctype<wchar_t>>(std::locale::classic()) : unicode();
}

/// Insertions, deletions, substitutions and swaps of neighbours.
size_t edit_distance(std::string_view a, std::string_view b) {
  const size_t width = b.size() + 1;
  std::vector<size_t> costs((a.size() + 1) * width);
  const auto cost = [&](size_t i, size_t j) -> size_t& { return costs[i * width + j]; };
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost(i, j) = i + j;
        continue;
      }
      cost(i, j) = std::min(
          {cost(i - 1, j) + 1, cost(i, j - 1) + 1, cost(i - 1, j - 1) + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost(i, j) = std::min(cost(i, j), cost(i - 2, j - 2) + 1);
      }
    }
  }
  return costs.back();
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)));
  for (unsigned i = trailing; i-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

std::optional<char32_t> finish_utf8(unsigned char lead, std::string_view text, size_t& at) {
  if (lead < 0xC2 || lead > 0xF4) return std::nullopt;
  const unsigned trailing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if (at + trailing > text.size()) return std::nullopt;
  char32_t code = lead & (0x3FU >> trailing);
  for (unsigned i = 0; i < trailing; ++i) {
    const auto byte = static_cast<unsigned char>(text[at + i]);
    if ((byte & 0xC0U) != 0x80) return std::nullopt;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> least = {0x80, 0x800, 0x10000};
  if (code < least[trailing - 1] || code > 0x10FFFF || is_surrogate(code)) return std::nullopt;
  at += trailing;
  return code;
}

std::u32string decode_utf8(std::string_view text) {
  std::u32string codes;
  for (size_t at = 0; at < text.size();) codes += next_utf8(text, at).value_or(0xFFFD);
  return codes;
}

std::string encode_utf8(std::u32string_view codes) {
  std::string text;
  for (const char32_t code : codes) append_utf8(text, code);
  return text;
}

char32_t to_lower(char32_t code) {
  if (code < 0x80) return code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : code;
  return static_cast<char32_t>(unicode().tolower(static_cast<wchar_t>(code)));
}

char32_t to_upper(char32_t code) {
  return static_cast<char32_t>(tables_for(code).toupper(static_cast<wchar_t>(code)));
}

bool has_class(char32_t code, std::ctype_base::mask classes) {
  return tables_for(code).is(classes, static_cast<wchar_t>(code));
}

std::vector<std::string_view> words(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t at = 0; at < text.size();) {
    const size_t end = std::min(text.find(separator, at), text.size());
    if (end > at) pieces.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  return pieces;
}

bool has_word(std::string_view list, std::string_view word) {
  if (word.empty() || word.find(' ') != std::string_view::npos) return false;
  for (size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::optional<std::string> nearest_name(std::string_view name, const std::vector<std::string>& names) {
  constexpr size_t longest = 100;
  if (name.size() > longest) return std::nullopt;
  std::optional<std::string> best;
  size_t least = name.size() < 3 ? 1 : name.size() < 6 ? 2 : 3;
  for (const std::string& other : names) {
    if (other.size() >= name.size() + least || name.size() >= other.size() + least) continue;
    if (const size_t distance = edit_distance(name, other); distance < least) {
      least = distance;
      best = other;
    }
  }
  return best;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    shown += byte >= ' ' && byte != 0x7F ? std::string(1, c)
             : c == '\n'                 ? "\\n"
                                         : fmt::format("\\x{:02X}", byte);
  }
  return shown;
}

}  // namespace musper
