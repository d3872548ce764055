#include "tables/look_alikes.hpp"

#include <fmt/format.h>

#include <span>
#include <unordered_map>

namespace musper::tables {
namespace {

/// Each accented letter becomes one mark, whether it is written as one character or as a letter and an
/// accent.
std::u32string outline_of(std::string_view text) {
  constexpr char32_t accented = U'\u00C0';
  constexpr char32_t full_width_offset = 0xFEE0;
  std::u32string outline;
  for (const char32_t code : decode_utf8(trimmed(text))) {
    if (code >= 0x300 && code <= 0x36F && !outline.empty()) {
      outline.back() = accented;
    } else {
      outline += code >= accented && code <= 0x24F
                     ? accented
                     : to_lower(code >= 0xFF01 && code <= 0xFF5E ? code - full_width_offset : code);
    }
  }
  if (outline.ends_with(U'.')) outline.pop_back();
  return outline;
}

}  // namespace

void warn_of_look_alikes(const RawTable& table, const RawColumn& column,
                         const std::vector<std::string>& categories, Warnings& warnings) {
  constexpr size_t most_compared = 10'000;
  std::unordered_map<std::u32string, std::string_view> first_of;
  for (const std::string& category :
       std::span(categories).first(std::min(most_compared, categories.size()))) {
    const auto [first, added] = first_of.try_emplace(outline_of(category), category);
    if (added || first->first.size() < 2) continue;
    size_t row = 0;
    while (column.cells[row] != category) ++row;
    warnings.push_back(table.remark(
        row, fmt::format("'{}' and '{}' in the column '{}' look alike, but are read as two categories",
                         printable(category), printable(first->second), printable(column.name))));
    return;
  }
}

}  // namespace musper::tables
