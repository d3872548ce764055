#include "bench/names.hpp"

#include <fmt/format.h>

#include <boost/locale/utf.hpp>
#include <cctype>

namespace musper::bench {

std::string printable(std::string_view bytes) {
  namespace utf = boost::locale::utf;
  std::string text;
  for (const char* at = bytes.begin(); at != bytes.end();) {
    const char* after = at;
    const utf::code_point code = utf::utf_traits<char>::decode(after, bytes.end());
    const bool unusable = code == utf::illegal || code == utf::incomplete || code == 0xFFFE || code == 0xFFFF;
    if (unusable || code < ' ' || code == 0x7F) {
      text += fmt::format("\\x{:02X}", static_cast<unsigned char>(*at++));
    } else {
      text.append(at, after);
      at = after;
    }
  }
  return text;
}

std::string markdown_text(std::string_view text) {
  const std::string plain = printable(text);
  const auto is_alphanumeric = [&](size_t at) {
    return at < plain.size() && std::isalnum(static_cast<unsigned char>(plain[at])) != 0;
  };
  std::string escaped;
  for (size_t at = 0; at < plain.size(); ++at) {
    const bool within_word = plain[at] == '_' && is_alphanumeric(at - 1) && is_alphanumeric(at + 1);
    if (!within_word && std::string_view("\\`*_[]<>|~&$@#:").find(plain[at]) != std::string_view::npos)
      escaped += '\\';
    escaped += plain[at];
  }
  return escaped;
}

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text))
    escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  return escaped;
}

}  // namespace musper::bench
