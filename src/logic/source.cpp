#include "logic/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>

#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

int line_at(std::string_view text, size_t offset) {
  return 1 + static_cast<int>(std::count(text.begin(), text.begin() + static_cast<ptrdiff_t>(offset), '\n'));
}

struct WideEncoding {
  size_t width = 1;
  bool big_endian = false;
};

/// Without a mark, the zero bytes of the first character, which is ASCII in practice, tell.
WideEncoding detect_width(std::string_view bytes) {
  if (bytes.size() < 2) return {};
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.substr(1).starts_with("\0\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return {2, false};
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return {2, true};
  return {};
}

std::string narrow(const std::string& name, std::string_view bytes, WideEncoding encoding) {
  std::string text;
  size_t at = 0;
  const auto fail = [&] {
    return InputError(name, line_at(text, text.size()),
                      fmt::format("not valid UTF-{} text; save the file as UTF-8", 8 * encoding.width));
  };
  const auto unit = [&] {
    if (at + encoding.width > bytes.size()) throw fail();
    char32_t code = 0;
    for (size_t i = 0; i < encoding.width; ++i) {
      code = code << 8U |
             static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)]);
    }
    at += encoding.width;
    return code;
  };
  while (at < bytes.size()) {
    char32_t code = unit();
    if (code >= 0xD800 && code < 0xDC00) {
      const char32_t low = unit();
      if (low < 0xDC00 || low > 0xDFFF) throw fail();
      code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    if (code > 0x10FFFF || is_surrogate(code)) throw fail();
    append_utf8(text, code);
  }
  return text;
}

/// Reads every byte that is not part of a UTF-8 sequence as Windows-1252, a superset of Latin-1.
void repair_legacy_bytes(Source& source, Warnings& warnings) {
  static constexpr std::u32string_view windows = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  const std::string& bytes = source.text;
  if (std::all_of(bytes.begin(), bytes.end(), [](char c) { return static_cast<unsigned char>(c) < 0x80; }))
    return;
  std::string text;
  bool warned = false;
  for (size_t at = 0; at < bytes.size();) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    const std::optional<char32_t> code = next_utf8(bytes, at);
    if (!code && !warned) {
      warned = true;
      warnings.push_back(fmt::format("{}:{}: not UTF-8; read as Latin-1 (Windows-1252)", source.name,
                                     line_at(bytes, at - 1)));
    }
    append_utf8(text, code ? *code : byte < 0xA0 ? windows[byte - 0x80] : byte);
  }
  source.text = std::move(text);
}

void normalise_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  size_t out = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[out++] = text[at];
    } else if (const char next = text[at + 1]; next != '\n' && !(next == '\r' && text[at + 2] == '\n')) {
      text[out++] = '\n';
    }
  }
  text.resize(out);
}

}  // namespace

Source decode_source(std::string name, std::string bytes, Warnings& warnings) {
  if (const WideEncoding encoding = detect_width(bytes); encoding.width > 1)
    bytes = narrow(name, bytes, encoding);
  Source source{std::move(name), std::move(bytes)};
  while (source.text.starts_with(utf8_mark)) source.text.erase(0, utf8_mark.size());
  if (source.text.ends_with('\x1A')) source.text.pop_back();  // the end-of-file mark of DOS tools
  normalise_line_ends(source.text);
  if (const size_t zero = source.text.find('\0'); zero != std::string::npos) {
    throw InputError(source.name, line_at(source.text, zero), "holds a zero byte, so it is not a text file");
  }
  repair_legacy_bytes(source, warnings);
  return source;
}

Source read_source(const std::filesystem::path& path, Warnings& warnings) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw InputError(path.string(), 0, "is a folder, not a file");
  const auto too_large = [&] { return InputError(path.string(), 0, "is larger than the limit of 1 GiB"); };
  std::string bytes;
  if (const uintmax_t size = std::filesystem::file_size(path, error); !error) {
    if (size > limits::file_bytes) throw too_large();
    bytes.reserve(size);
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string(), 0, "cannot be read: " + std::generic_category().message(errno));
  std::array<char, 1U << 16U> block;  // filled by read
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    bytes.append(block.data(), static_cast<size_t>(file.gcount()));
    if (bytes.size() > limits::file_bytes) throw too_large();
  }
  if (file.bad()) throw InputError(path.string(), 0, "cannot be read to its end");
  Source source = decode_source(path.string(), std::move(bytes), warnings);
  source.on_disk = true;
  return source;
}

}  // namespace musper
